"""The catalogue's and the drafts' part of the sample site."""

from dataclasses import replace

from django.test import Client

from studyplanner.catalog import store
from studyplanner.catalog.drafting import drafts, editing
from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.jobs.queueing import run_pending
from tests.catalog import published
from tests.catalog.factories import make_university, university_data


def add_catalogue(site):
    files = university_data(CS101={"name": f"{site.mark}Programming"})
    files["minor.yaml"]["name"] = f"{site.mark}Minor"
    site.catalogue = make_university(files, user=site.admin)

    editor = editor_for(site.catalogue)
    retired = editing.put_course(editor.rules, replace(editor.rules.by_code["CS101"], offered=()))
    drafts.request_check(drafts.save(editor, retired, site.admin, f"{site.mark}Retired a course"))

    rules = replace(store.regulations(site.programme), version=f"{site.mark}2027")
    rules = editing.put_course(rules, replace(rules.by_code[site.codes[0]], offered=("summer",)))
    site.next_version = drafts.start(rules, site.admin, f"{site.mark}Began", site.programme)
    drafts.request_check(site.next_version)
    run_pending()


def add_conversion(site):
    """A draft from published files with an answer, and files that wait for their import."""
    coordinator = published.PublishedCase()
    coordinator.client = Client(headers={"Host": "localhost", "Accept-Language": "en"})
    coordinator.client.force_login(site.admin)
    files = published.table({"103": (f"{site.mark}Form", 3, "Clay.")}) | published.degree()
    coordinator.answer("ART 201", "Accept", coordinator.convert(files))
    coordinator.preview(files)
