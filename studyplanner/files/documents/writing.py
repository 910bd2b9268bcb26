"""Writes YAML that reads back as it was written."""


def write_yaml(data: object) -> bytes:
    import yaml  # Imported late: planning from CSV or JSON is spared PyYAML's start-up.

    text = yaml.dump(
        data, None, yaml.CSafeDumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    return text.encode()
