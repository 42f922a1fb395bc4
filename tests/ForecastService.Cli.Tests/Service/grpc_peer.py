"""Prints the forecast of a model's example window, got through a client that is generated from the .proto file here and now."""

import importlib
import json
import sys

import grpc
import grpc_tools.protoc

protos, folder, address = sys.argv[1:]
grpc_tools.protoc.main(["protoc", f"-I{protos}", f"-I{grpc_tools.__path__[0]}/_proto",
                        f"--python_out={folder}", f"--grpc_python_out={folder}", "forecasting.proto"])
sys.path.insert(0, folder)
messages, services = importlib.import_module("forecasting_pb2"), importlib.import_module("forecasting_pb2_grpc")

client = services.ForecastingStub(grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]))
example = client.GetModel(messages.GetModelRequest(model="plant")).example
reply = client.Forecast(messages.ForecastRequest(model="plant", window=example))
print(json.dumps({name: list(values.values) for name, values in reply.forecast.items()}))
