"""`python -m tests.installed COMMAND`: check that an installed `studyplanner demo` serves a whole site."""

import re
import sys
from tempfile import TemporaryDirectory

from tests.servers import Browser, Process, free_port
from tests.waiting import until


def check(command, folder):
    port = free_port()
    with Process([command, "demo", "--port", str(port)], cwd=folder) as server, Browser(port) as browser:
        server.wait_for(lambda: "Ctrl-C" in server.output)

        def get(address):
            response = browser.get(address)
            assert response.status_code == 200, f"{address}: {response.status_code}\n{server.output}"
            return response

        for page in ("/", "/account/sign-in/", "/api/v1/docs"):
            files = re.findall(r'"(/static/[^"]+)"', get(page).text)
            assert any(name.endswith(".css") for name in files), f"{page} has no styles"
            for name in files:
                get(name)

        assert "Studiengang" in browser.get("/", headers={"Accept-Language": "de"}).text, "German is missing"

        code = get("/api/v1/programmes").json()[0]["code"]
        url = browser.post(f"/api/v1/programmes/{code}/plans", json={}).json()["url"]
        until(lambda: get(url).json()["state"] not in ("queued", "running"))
        answer = get(url).json()
        assert answer["state"] == "done" and answer["result"]["terms"], answer
        assert server.stop() == 0, server.output
        print(f"It serves its pages and styles, and a plan of {len(answer['result']['terms'])} terms.")


if __name__ == "__main__":
    with TemporaryDirectory() as elsewhere:
        check(sys.argv[1], elsewhere)
