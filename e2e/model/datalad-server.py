"""Runs DataLad's command lines without paying for its imports each time.

Each line of the input is {"cwd": ..., "args": [...]}, with one character for each byte. Each line of the output is
{"code": ..., "output": ...}. A command runs in a child of its own, since DataLad caches what it knows of a path.
"""
import json
import os
import sys
import tempfile
import traceback

import datalad.api
import datalad.cli.parser
from datalad.cli.main import main


def run(request, output):
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output.fileno(), 1)
    os.dup2(output.fileno(), 2)
    try:
        cwd, *args = [os.fsdecode(word.encode("latin1")) for word in [request["cwd"], *request["args"]]]
        os.chdir(cwd)
        os.environ["PWD"] = cwd
        main(["datalad", *args])
        return 0
    except SystemExit as end:
        return 1 if end.code else 0
    except Exception:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()


for line in sys.stdin:
    with tempfile.TemporaryFile() as output:
        if os.fork() == 0:
            os._exit(run(json.loads(line), output))
        code = os.wait()[1]
        output.seek(0)
        print(json.dumps({"code": code, "output": output.read().decode(errors="replace")}), flush=True)
