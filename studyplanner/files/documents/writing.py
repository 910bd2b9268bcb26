"""YAML that reads back as it was written."""


def write_yaml(data: object) -> bytes:
    import yaml  # Late, like the reader's.

    text = yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)
    return text.encode()
