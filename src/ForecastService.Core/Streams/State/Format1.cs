using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using ForecastService.Core.Calendars;
using ForecastService.Core.Scoring;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>
/// Reads the state that 0.1.0 stored, which is raw little-endian memory in the order read here, into format 2.
/// This file is frozen: its sizes, names and section versions are those of 0.1.0, whatever today's are.
/// </summary>
internal sealed class Format1(byte[] bytes)
{
    private const int Weights = 20, HistogramBins = 129;
    private const long Never = long.MinValue / 4;

    private static readonly string[] Features =
    [
        "latest error", "latest 3 errors", "latest half cycle of errors", "latest cycle of errors", "latest 7 cycles of errors",
        "error a cycle back", "error 2 cycles back", "error a week back", "errors of 7 cycles back", "errors of 14 cycles back",
        "forecast less actual a cycle back", "forecast less actuals of 7 cycles back", "forecast less actual a week back",
        "forecast less its level", "level less latest cycle of actuals", "first step less latest actual", "earlier corrections",
        .. Enumerable.Range(1, 7).Select(day => $"weekday {day}"),
    ];

    private int at = sizeof(int);

    public static Stored.OldStream ReadStream(byte[] bytes, StreamSettings settings) => new Format1(bytes).Stream(settings);

    /// <summary>What the proposers kept of it is left behind, so it settles as it would have and teaches nothing.</summary>
    public static Stored.OldForecast ReadForecast(byte[] bytes) => new Format1(bytes).Forecast();

    private static Stored.Section Section(string name, IMessage state) => new() { Name = name, Version = 1, State = state.ToByteString() };

    private Stored.OldForecast Forecast()
    {
        var forecast = new Stored.OldForecast { Start = One<long>() };
        One<long>(); // The model's fingerprint.
        forecast.Levels.AddRange(Counted<int>().Chunk(4).Select(bits => new decimal(bits).ToString(CultureInfo.InvariantCulture)));
        while (at < bytes.Length)
        {
            double[][] lists = [.. Enumerable.Range(0, 9).Select(_ => Counted<double>())];
            Counted<float>(); // The learner's features,
            One<double>(); // and their unit.
            forecast.Variables.Add(
                new Stored.OldValues { Baseline = { lists[0] }, Served = { lists[1] }, Spreads = { lists[7] }, Widths = { lists[8] } });
        }

        return forecast;
    }

    private Stored.OldStream Stream(StreamSettings settings)
    {
        var head = new Stored.Head { Feedback = Text() };
        var stream = new Stored.OldStream { Head = head };
        if (Text() is not (not "null" and var grid))
            return stream;

        head.Grid = grid;
        if (One<long>() is not Never and var clock)
            head.Clock = clock;
        if (One<long>() is not Never and var latest)
            head.LatestActual = latest;
        head.Model = One<long>();
        bool hasStarted = One<bool>();
        head.Cadence = new Stored.Cadence { LastStart = One<long>(), BlockStart = One<long>(), LastTaught = One<long>() };
        if (!hasStarted)
            head.Cadence.ClearLastStart();

        Format2.Cell[] totals = ReadTotals(head, settings.Variables.Count, settings.Horizon);
        int season = settings.Season ?? JsonSerializer.Deserialize<TimeGrid>(grid)!.Season;
        foreach (var (variable, cells) in head.OldVariables.Zip(totals.Chunk(settings.Horizon)))
            stream.Learning.Add(ReadVariable(variable, cells, settings, season));
        return at == bytes.Length ? stream : throw new InvalidDataException("The stream's state is longer than its settings allow.");
    }

    private Format2.Cell[] ReadTotals(Stored.Head head, int variables, int horizon)
    {
        Format2.Cell[] cells = Many<Format2.Cell>(variables * horizon);
        head.OldTotals = new Stored.Totals { OldCells = ByteString.CopyFrom(MemoryMarshal.AsBytes(cells.AsSpan())) };
        for (int v = 0; v < variables; v++)
            head.OldVariables.Add(new Stored.Variable { Scored = One<long>(), Mean = One<double>(), Squares = One<double>() });
        foreach (Stored.Variable variable in head.OldVariables)
            variable.ModelScale = One<double>();

        // Coverage was kept for the whole stream, so it goes to the first variable's first band.
        for (int levels = One<int>(); levels > 0; levels--)
            head.OldTotals.Coverage.Add(new Stored.Coverage { Level = One<double>(), Inside = { One<long>() }, Count = { One<long>() } });
        head.ScoredStarts.AddRange(Counted<long>());
        head.OldTotals.OldWindows = One<long>();
        return cells;
    }

    private Stored.Learning ReadVariable(Stored.Variable variable, Format2.Cell[] cells, StreamSettings settings, int season)
    {
        int horizon = settings.Horizon, cycle = season is > 1 and <= 360 ? season : Math.Min(horizon, 360);
        int expiry = settings.ExpireAfter ?? Math.Clamp(7 * horizon, 48, Math.Max(336, 2 * horizon));
        int remembered = Math.Max(14 * cycle, expiry + 1) + settings.Delay + horizon;
        variable.OldRing = new Stored.OldRing { Actuals = { Many<double>(remembered) }, Baselines = { Many<double>(remembered) } };
        if (One<long>() is not long.MinValue and var newest)
            variable.OldRing.Head = newest;
        variable.Accounts = new Stored.Accounts
        {
            Balance = One<double>(),
            Held = One<double>(),
            Holds = One<long>(),
            RecentLoss = One<double>(),
        };

        var widths = new Stored.Widths
        {
            Sums = { Many<double>(horizon) },
            Counts = { Many<double>(horizon) },
            Histogram = { Many<double>(HistogramBins) },
            Blocks = One<int>(),
        };
        var learning = new Stored.Learning();
        learning.Sections.Add(Section("intervals", widths));
        learning.Sections.Add(Section("feedback gate", new Stored.Gate { RecentGain = One<double>(), RecentLoss = One<double>() }));
        learning.Sections.Add(Section("model gate", Gate(horizon)));
        learning.Sections.Add(Section("learner gate", Gate(horizon)));
        double size = Many<double>(3)[^1];
        learning.Sections.Add(
            Section("error scale", new Stored.ErrorScale { Size = size, Blocks = { Enumerable.Repeat(size * size, size > 0 ? 10 : 0) } }));
        bool isSquared = settings.Loss == Loss.Mse;
        variable.Accounts.RecentValues = size > 0 ? variable.Accounts.RecentLoss / (isSquared ? size * size : size) : variable.Scored;
        learning.Sections.Add(Section("learner", Learner(horizon)));

        variable.FirewallState = One<int>();
        Stored.Sum Revised(Func<Format2.Cell, Format2.Sums> sums) =>
            new() { Rounded = cells.Sum(cell => isSquared ? sums(cell).Squared : sums(cell).Absolute), Rest = One<double>() };
        variable.OldRevisedBaselineLoss = Revised(cell => cell.Before);
        variable.OldRevisedLoss = Revised(cell => cell.After);
        variable.ExpiredInARow = One<int>();
        variable.HasSettledInBlock = One<bool>();

        One<bool>(); // Whether an actual had been negative or fractional.
        return learning;
    }

    private Stored.Gate Gate(int horizon)
    {
        Stored.GateBand[] bands = [.. Enumerable.Range(0, int.Log2(horizon) + 1).Select(_ => new Stored.GateBand
        {
            Sum = { Many<double>(Weights) },
            SumOfSquares = { Many<double>(Weights) },
            Mass = One<double>(),
            MassOfSquares = One<double>(),
        })];
        Array.ForEach(bands, band => band.Block.AddRange(Many<double>(Weights)));
        Array.ForEach(bands, band => band.Count = One<long>());
        Array.ForEach(bands, band => band.Weight = One<double>());
        var gate = new Stored.Gate { Bands = { bands }, RecentGain = One<double>(), RecentLoss = One<double>() };
        bands[0].BlockLoss = One<double>();
        return gate;
    }

    private Stored.Learner Learner(int horizon)
    {
        IEnumerable<float> Floats(int count) => Many<double>(count).Select(value => (float)value);

        var ridge = new Stored.Ridge();
        for (int step = 0; step < horizon; step += ridge.Steps[^1])
        {
            ridge.Steps.Add(Math.Min(horizon - step, 1 + step / 6));
            ridge.Gram.AddRange(Floats(Features.Length * (Features.Length + 1) / 2));
            ridge.Cross.AddRange(Floats(Features.Length));
            ridge.Coefficients.AddRange(Floats(Features.Length));
            ridge.Samples.AddRange(Enumerable.Repeat((float)One<double>(), Features.Length));
        }

        return new Stored.Learner { Features = { Features }, Ridges = { ridge } };
    }

    private string Text() => Encoding.UTF8.GetString(Counted<byte>());

    private T[] Counted<T>()
        where T : unmanaged => Many<T>(One<int>());

    private T One<T>()
        where T : unmanaged => Many<T>(1)[0];

    private T[] Many<T>(int count)
        where T : unmanaged
    {
        ReadOnlySpan<T> left = MemoryMarshal.Cast<byte, T>(bytes.AsSpan(at));
        if ((uint)count > left.Length)
            throw new InvalidDataException("The stream's state is cut short.");
        at += MemoryMarshal.AsBytes(left[..count]).Length;
        return left[..count].ToArray();
    }
}
