"""Checks and runs ONNX files. Reads {"files": [...], "columns": [[name, cells], ...]} and prints a result for each."""

import json
import sys

import numpy as np
import onnx
import onnxruntime

onnxruntime.set_default_logger_severity(4)
options = onnxruntime.SessionOptions()
options.intra_op_num_threads = 1


def run(path, columns):
    onnx.checker.check_model(path, full_check=True)
    session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    feed = {}
    for port in session.get_inputs():
        cells = columns[port.name]
        if port.type == "tensor(string)":
            feed[port.name] = np.array([[cell or ""] for cell in cells], dtype=object)
        else:
            feed[port.name] = np.array(cells, dtype=float)[:, None]
    outputs = session.run(None, feed)
    first_row = session.run(None, {name: values[:1] for name, values in feed.items()})
    return {
        "inputs": list(feed),
        "names": [port.name for port in session.get_outputs()],
        "outputs": [values.ravel().tolist() for values in outputs],
        "firstRow": [values.ravel().tolist() for values in first_row],
        "metadata": session.get_modelmeta().custom_metadata_map,
    }


request = json.loads(sys.stdin.buffer.read())
results = []
for path in request["files"]:
    try:
        results.append(run(path, dict(request["columns"])))
    except Exception as error:
        results.append({"error": str(error)})
print(json.dumps(results))
