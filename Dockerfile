# Targets: server (the default), server-full, server-cuda and trainer. docs/operations.md says what has been tested.
ARG SDK=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME=mcr.microsoft.com/dotnet/aspnet:10.0
# ONNX Runtime 1.32 needs CUDA 13 and cuDNN 9.
ARG CUDA=nvidia/cuda:13.0.1-cudnn-runtime-ubuntu24.04

FROM ${SDK} AS source
WORKDIR /source
COPY . .

FROM source AS build-server
RUN dotnet publish src/ForecastService.Api -c Release -p:Accelerator=cpu -o /out

# libtorch and ONNX Runtime's CUDA provider are packaged for Linux on x64 only.
FROM --platform=linux/amd64 ${SDK} AS source-x64
WORKDIR /source
COPY . .

FROM source-x64 AS build-server-cuda
RUN dotnet publish src/ForecastService.Api -c Release -p:Accelerator=gpu -o /out

FROM source-x64 AS build-trainer
RUN dotnet publish src/ForecastService.Cli -c Release -p:Accelerator=cpu -o /out

# 1654 is the user that the .NET images provide.
FROM --platform=linux/amd64 ${RUNTIME} AS runtime-x64
RUN install -d -o 1654 -g 1654 /data

FROM runtime-x64 AS trainer
COPY --from=build-trainer /out /app
ENV PATH=/app:$PATH ORT_DISABLE_TELEMETRY=1
WORKDIR /data
USER 1654
ENTRYPOINT ["forecast"]

FROM trainer AS server-full
ENV ASPNETCORE_URLS=http://*:5080 GrpcUrls=http://*:5081 Database__Folder=/data
EXPOSE 5080 5081
ENTRYPOINT ["forecast", "serve"]

FROM --platform=linux/amd64 ${CUDA} AS server-cuda
RUN apt-get update && apt-get install -y --no-install-recommends libicu74 ca-certificates && rm -rf /var/lib/apt/lists/* \
    && install -d -o 1654 -g 1654 /data
COPY --from=runtime-x64 /usr/share/dotnet /usr/share/dotnet
COPY --from=build-server-cuda /out /app
ENV ORT_DISABLE_TELEMETRY=1 ASPNETCORE_URLS=http://*:5080 GrpcUrls=http://*:5081 Database__Folder=/data Inference__Device=cuda
EXPOSE 5080 5081
USER 1654
ENTRYPOINT ["/usr/share/dotnet/dotnet", "/app/ForecastService.Api.dll"]

FROM ${RUNTIME} AS server
RUN install -d -o 1654 -g 1654 /data
COPY --from=build-server /out /app
ENV ORT_DISABLE_TELEMETRY=1 ASPNETCORE_URLS=http://*:5080 GrpcUrls=http://*:5081 Database__Folder=/data
EXPOSE 5080 5081
USER 1654
ENTRYPOINT ["dotnet", "/app/ForecastService.Api.dll"]
