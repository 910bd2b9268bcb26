"""YAML that reads back as it was written."""

import yaml


def write_yaml(data: object) -> bytes:

    return yaml.safe_dump(
        data, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    ).encode()
