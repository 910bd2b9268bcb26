"""The catalogue's part of the sample site."""

from tests.catalog.factories import make_university, university_data


def add_catalogue(site):
    files = university_data(CS101={"name": f"{site.mark}Programming"})
    files["minor.yaml"]["name"] = f"{site.mark}Minor"
    site.catalogue = make_university(files, user=site.admin)
