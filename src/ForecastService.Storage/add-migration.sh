#!/usr/bin/env bash
# Writes a migration for each database after a change to the EF Core model. Needs the dotnet-ef tool, version 10.
set -euo pipefail
name=${1:?usage: add-migration.sh NAME}
cd "$(dirname "$0")"
export AddingMigration=true RunAnalyzers=false

dotnet build
for database in Sqlite Postgres; do
  dotnet ef migrations add "$name" --no-build --context "${database}Db" --output-dir "Databases/$database/Migrations"
done

# The tool starts its files with a byte order mark, which .editorconfig rules out.
perl -i -pe 's/^\xEF\xBB\xBF//' Databases/*/Migrations/*.cs
