#!/usr/bin/env bash
# Makes artifacts/forecast-VERSION-RUNTIME.tar.gz, whose 'forecast' command runs where no .NET is installed.
# Usage: build/archive.sh [RUNTIME [cpu|gpu]], where RUNTIME is linux-x64 (the default), osx-arm64 or win-x64.
set -euo pipefail
cd "$(dirname "$0")/.."
runtime=${1:-linux-x64}
accelerator=${2:-cpu}
case $runtime/$accelerator in
  linux-x64/cpu | linux-x64/gpu | win-x64/cpu | win-x64/gpu | osx-arm64/cpu) ;;
  *) echo "There is no build for $runtime on the $accelerator. Choose linux-x64 or win-x64 with cpu or gpu, or osx-arm64." >&2; exit 2 ;;
esac

name=forecast-$(sed -n 's|.*<Version>\(.*\)</Version>|\1|p' Directory.Build.props)-$runtime
[ "$accelerator" = cpu ] || name+=-gpu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dotnet publish src/ForecastService.Cli -c Release -r "$runtime" --self-contained -p:Accelerator="$accelerator" \
  --artifacts-path "$work/build" -o "$work/$name" --verbosity quiet >&2
cp LICENSE README.md "$work/$name"
mkdir -p artifacts
tar -C "$work" -czf "artifacts/$name.tar.gz" "$name"
echo "$PWD/artifacts/$name.tar.gz"
