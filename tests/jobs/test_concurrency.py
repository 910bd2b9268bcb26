from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from celery.utils import sysinfo
from django.test import SimpleTestCase

from studyplanner.jobs import celery_app


class ConcurrencyTests(SimpleTestCase):
    def test_a_container_on_a_large_machine_starts_one_process_for_each_core_it_may_use(self):
        for quota, processes in (("400000", 4), ("50000", 2), ("max", 64)):
            with (
                TemporaryDirectory() as cgroup,
                mock.patch.multiple(
                    sysinfo,
                    CGROUP_ROOT=cgroup,
                    PROC_SELF_CGROUP=f"{cgroup}/none",
                    available_cpu_count=lambda: 64,
                ),
            ):
                Path(cgroup, "cpu.max").write_text(f"{quota} 100000\n")
                self.assertEqual(celery_app.concurrency(), processes)
