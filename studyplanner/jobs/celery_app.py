"""The Celery application and its settings. A process that only queues jobs needs no more than this."""

from celery import Celery
from celery.utils.sysinfo import cpu_budget
from django.conf import settings


def concurrency() -> int:
    """Returns the usable cores, but at least two, so that one process serves students during mining."""
    return max(2, int(cpu_budget().count))


app = Celery("studyplanner")
app.conf.update(
    broker_url=settings.REDIS_URL or "memory://localhost",
    broker_transport_options=(
        # A request must not wait for a broker that is away. Acknowledgements stay in memory, since one that
        # kombu sends through a connection lost meanwhile ends the worker.
        {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 5, "ack_emulation": False}
        if settings.REDIS_URL
        else {"polling_interval": 0.02}
    ),
    # Without this option, kombu would accept any certificate.
    broker_use_ssl=settings.REDIS_URL.lower().startswith("rediss:") and {"ssl_cert_reqs": "required"},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    task_queues={"plans": {"routing_key": "plans"}, "mining": {"routing_key": "mining"}},
    task_default_queue="plans",
    task_ignore_result=True,
    # The next three options keep a busy worker from holding a message that an idle one could take.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_enable_prefetch_count_reduction=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_concurrency=concurrency(),
    # A child that is spawned, as on macOS and Windows, has to load everything again, which takes a while.
    include=["studyplanner.jobs.worker"],
    worker_proc_alive_timeout=120,
    worker_max_memory_per_child=1_000_000,  # In kB. It frees what mining a large log took.
    worker_enable_remote_control=False,
)
