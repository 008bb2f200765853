"""Start `bedmodel explore` with this Python, fetch its page, and read the first run."""

import json
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

from websockets.sync.client import connect

command = [sys.executable, "-m", "bedmodel", "explore", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        host = re.search(r"http://(\S+)/", server.stdout.readline())[1]
        page = build_opener(ProxyHandler({})).open(f"http://{host}/", timeout=60).read().decode()
        assert "bedmodel explore" in page
        with connect(f"ws://{host}/websocket/") as session:
            inputs = {"picked": "packed", ".clientdata_output_numbers_hidden": False}
            session.send(json.dumps({"method": "init", "data": inputs}))
            while "outlet temperature" not in session.recv(timeout=60):
                pass
    finally:
        server.terminate()
print("the page works")
