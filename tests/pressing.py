"""Buttons as a browser without JavaScript presses them."""

from lxml import html


def press(page, label):
    (button,) = html.fromstring(page.content).xpath(f"//button[normalize-space()='{label}']")
    form = next(button.iterancestors("form"))
    own = {button.get("name"): button.get("value", "")} if button.get("name") else {}
    address = button.get("formaction") or form.action or page.request["PATH_INFO"]
    return page.client.post(address, dict(form.form_values()) | own, follow=True)
