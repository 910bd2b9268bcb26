"""Every route, and who may use it. The roles are the people of `tests.sample_site`.

`owner` and `student` are both students, `advisor` and `other_advisor` both advisors, and `admin` and
`other_admin` both programme admins. The first of each pair has the plan or the programme in the address.
"""

from django.urls import URLResolver, get_resolver, reverse

from tests.security import plan_routes, timetable_routes

ROLES = ("visitor", "student", "owner", "other_advisor", "advisor", "other_admin", "admin", "site_admin")

EVERYONE = frozenset(ROLES)
SIGNED_IN = EVERYONE - {"visitor"}
OWNER = frozenset({"owner"})
ADMINS = frozenset({"other_admin", "admin", "site_admin"})
ITS_ADMINS = frozenset({"admin", "site_admin"})
SITE_ADMIN = frozenset({"site_admin"})
NOBODY = frozenset()


def each(namespace, names, allowed):
    return {f"{namespace}:{name}": allowed for name in names.split()}


# A plan's job, a shared plan or a reset is open to everyone who knows its address, which cannot be guessed.
ACCESS = {
    **each("accounts", "login signup logout reset reset_sent new_password", EVERYONE),
    **each("accounts", "profile change_password send_confirmation confirm", SIGNED_IN),
    "accounts:tokens": ADMINS,
    "accounts:revoke_token": frozenset({"admin"}),
    **each("accounts", "people person", SITE_ADMIN),
    **each("accounts", "oidc oidc_callback", NOBODY),  # Until a provider is set.
    "hosting:operations": SITE_ADMIN,
    **each("jobs", "status cancel", EVERYONE),
    "demo:sample": EVERYONE,
    "language": EVERYONE,
    "ask": EVERYONE,
    **each("catalog", "programmes programme courses course graph download", EVERYONE),
    **each("catalog", "manage_home upload preview new_programme", ADMINS),
    **each("catalog", "catalogue catalogue_course catalogue_download", EVERYONE),
    **each("catalog", "draft download_draft revision manage_courses next_version", ITS_ADMINS),
    **each("catalog", "identity inferred inferred_page readings", ITS_ADMINS),
    **each("catalog", "manage reupload make_current restore delete settings", ITS_ADMINS),
    **each("catalog", "add_course edit_course remove_course add_group edit_group", ITS_ADMINS),
    **each("catalog", "add_requirement edit_requirement remove_requirement", ITS_ADMINS),
    "catalog:admins": SITE_ADMIN,
    **each("history", "overview upload preview discard mine delete_log export_log", ITS_ADMINS),
    **each("history", "defaults decide decide_all add_default import_defaults export_draft", ITS_ADMINS),
    **each("history", "publish compare roll_back export_defaults insight export_metrics", ITS_ADMINS),
    **each("history", "decide_habits paths conformance export_net", ITS_ADMINS),
    **each("plans", "seats export_seats", ITS_ADMINS),
    **each("plans", plan_routes.OPEN, EVERYONE),
    **each("plans", plan_routes.OWNERS, OWNER),
    **each("timetables", timetable_routes.PAGES, ITS_ADMINS),
    **each("api", timetable_routes.API, ITS_ADMINS),
    "advising:send": OWNER,
    "advising:inbox": frozenset({"other_advisor", "advisor"}),
    **each("advising", "review print week", frozenset({"advisor"})),
    "advising:advisors": ITS_ADMINS,
    "records:own": SIGNED_IN,
    **each("records", "own_degree plan looks update_plan", OWNER),
    "records:caseload": frozenset({"other_advisor", "advisor"}),
    "records:revoke": frozenset({"advisor"}),
    "records:student": ITS_ADMINS | {"advisor"},
    **each("records", "roster preview delete audit export_audit", ITS_ADMINS),
    **each("api", "api-root", NOBODY),
    **each("api", "openapi-json openapi-view programme plans plan audit", EVERYONE),
    "api:programmes": {"GET": EVERYONE, "POST": ITS_ADMINS},
    "api:catalogue": EVERYONE,
    "api:catalogues": {"GET": EVERYONE, "POST": ITS_ADMINS},
    "api:logs": ITS_ADMINS,
    "api:roster": ITS_ADMINS,
    "api:job": ITS_ADMINS,
}


def routes(resolver=None, prefix="", parameters=()):
    """The name and the parameters of each route that the site really has."""
    found = {}
    for entry in (resolver or get_resolver()).url_patterns:
        named = (*parameters, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            found |= routes(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix, named)
        else:
            found[f"{prefix}{entry.name}"] = named
    return found


def addresses(site):
    """An address for each route, which points at something in the sample site."""
    usual = {
        "programme_id": site.programme.pk,
        "manage_path": site.programme.pk,
        "catalogue_id": site.catalogue.pk,
        "pk": site.programme.pk,
        "code": site.programme.code,
        "key": site.codes[3],
        "revision": 1,
        "number": 1,
        "position": 1,
        "upload_id": site.log_upload.pk,
        "log_id": site.log.pk,
        "default_id": site.programme.defaults.first().pk,
        "plan_id": site.plan.pk,
        "entry_id": site.entry.pk,
        "variant_id": site.what_if.pk,
        "token": site.plan.share_token,
        "job_id": site.plan.current.job_id,
        "user_id": site.student.pk,
        "token_id": site.admin.tokens.first().pk,
        "uidb64": "MQ",
    }
    special = {
        **timetable_routes.parameters(site),
        "catalog:course": {"code": site.codes[2]},
        "catalog:catalogue_course": {"code": "CS101"},
        "catalog:catalogue_download": {"kind": "zip"},
        "catalog:draft": {"manage_path": site.catalogue.manage_path},
        "catalog:identity": {"manage_path": site.next_version.pk},
        "catalog:inferred_page": {"key": "1"},
        "api:catalogue": {"name": site.catalogue.name},
        "catalog:download": {"kind": "csv"},
        "catalog:preview": {"upload_id": site.programme_upload.pk},
        "catalog:edit_requirement": {"key": f"{site.mark}Core"},
        "catalog:remove_requirement": {"key": f"{site.mark}Core"},
        "catalog:edit_group": {"key": f"{site.mark}Track"},
        "records:preview": {"upload_id": site.roster_upload.pk},
        "plans:export": {"kind": "csv"},
        "demo:sample": {"name": "programme.yaml"},
        "api:plan": {"id": site.api_plan.pk},
        "api:job": {"id": site.log_upload.job_id},
    }
    return {
        name: reverse(name, kwargs={key: (usual | special.get(name, {}))[key] for key in parameters})
        for name, parameters in routes().items()
    }
