using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ForecastService.Storage.Databases.Sqlite.Migrations
{
    /// <inheritdoc />
    public partial class Conditions : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "notices",
                columns: table => new
                {
                    sequence = table.Column<long>(type: "INTEGER", nullable: false)
                        .Annotation("Sqlite:Autoincrement", true),
                    detail = table.Column<string>(type: "TEXT", nullable: false),
                    taken_until = table.Column<DateTime>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_notices", x => x.sequence);
                });

            migrationBuilder.CreateTable(
                name: "stream_conditions",
                columns: table => new
                {
                    stream = table.Column<string>(type: "TEXT", nullable: false),
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    since = table.Column<DateTime>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_stream_conditions", x => new { x.stream, x.kind });
                    table.ForeignKey(
                        name: "fk_stream_conditions_streams_stream",
                        column: x => x.stream,
                        principalTable: "streams",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "stream_reviews",
                columns: table => new
                {
                    stream = table.Column<string>(type: "TEXT", nullable: false),
                    revision = table.Column<Guid>(type: "TEXT", nullable: false),
                    time = table.Column<DateTime>(type: "TEXT", nullable: false),
                    gap_seconds = table.Column<double>(type: "REAL", nullable: true),
                    silent_at = table.Column<DateTime>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_stream_reviews", x => x.stream);
                    table.ForeignKey(
                        name: "fk_stream_reviews_streams_stream",
                        column: x => x.stream,
                        principalTable: "streams",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "ix_stream_conditions_kind_since",
                table: "stream_conditions",
                columns: new[] { "kind", "since" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "notices");

            migrationBuilder.DropTable(
                name: "stream_conditions");

            migrationBuilder.DropTable(
                name: "stream_reviews");
        }
    }
}
