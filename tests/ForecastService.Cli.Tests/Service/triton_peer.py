"""Prints what Triton's own clients learn of the model 'plant', and its forecast of a window, for each way of sending that."""

import json
import sys

import numpy
import tritonclient.grpc
import tritonclient.http

rest, rpc, key, window = *sys.argv[1:4], json.loads(sys.argv[4])


def signed():
    # The client adds to the headers that it is given.
    return {"headers": {"authorization": f"Bearer {key}"}}


def ask(kind, client, config, *forms):
    """Each form says how to send one input."""
    variables, known = (json.loads(config["parameters"][name]["string_value"]) for name in ("variables", "known"))
    inputs = []
    for (name, rows), form in zip((("series", variables + known), ("future", known)), forms):
        values = numpy.array([window[name][row] for row in rows], dtype=float)
        inputs.append(kind.InferInput(name, values.shape, "FP64").set_data_from_numpy(values, **form))
    result = client.infer("plant", inputs, parameters={"end": window["end"]}, **signed())
    return {
        "ready": [client.is_server_ready(), client.is_model_ready("plant", **signed()), client.is_model_ready("mill", **signed())],
        "forecast": result.as_numpy("forecast").ravel().tolist(),
        "times": [time if isinstance(time, str) else time.decode() for time in result.as_numpy("times")],
    }


http = tritonclient.http.InferenceServerClient(rest)
grpc = tritonclient.grpc.InferenceServerClient(rpc, channel_args=[("grpc.enable_http_proxy", 0)])
binary, text = {"binary_data": True}, {"binary_data": False}
print(json.dumps([
    *(ask(tritonclient.http, http, http.get_model_config("plant", **signed()), *forms) for forms in ((binary, binary), (text, text), (text, binary))),
    ask(tritonclient.grpc, grpc, grpc.get_model_config("plant", as_json=True, **signed())["config"], {}, {}),
]))
