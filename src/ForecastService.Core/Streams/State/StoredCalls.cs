using System.Globalization;
using ForecastService.Core.Correction;
using ForecastService.Core.Intervals;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Streams.Requests;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>A call as an entry of a stream's journal.</summary>
internal static class StoredCalls
{
    /// <summary>Call it once the request has been made, and before any other is.</summary>
    public static Stored.Call Save(StreamState stream, StreamRequest request, StreamUpdate update)
    {
        var call = new Stored.Call { End = request.End, Time = request.Time };
        call.Forecast = request.Forecast is null ? null : Save(request.Forecast);
        call.Reports.AddRange(request.Reports.Select(report =>
            new Stored.Report { Variable = report.Variable, Actuals = { report.Actuals }, PastBaseline = { report.PastBaseline } }));
        foreach (KeptForecast kept in request.Forecast is null ? [] : stream.Open.FindLast(open => open.Number == stream.Head.Forecasts)!.Parts)
        {
            if (!ReferenceEquals(kept.Entry.Served, kept.Entry.Baseline))
                call.Served[kept.Variable] = Save(kept.Entry.Served);
        }

        foreach (int place in update.Touched)
            call.Accounts[place] = stream.Variables[place].Ledger.Accounts;
        return call;
    }

    /// <summary>Makes a call again, for the learners. What it served and the accounts that it left are taken as they were stored.</summary>
    public static StreamUpdate Redo(ForecastStream stream, Stored.Call call)
    {
        StreamState state = stream.State!;
        Reported[] reports = [.. call.Reports.Select(report => new Reported(report.Variable, report.Actuals.Or([]), report.PastBaseline.Or([])))];
        var request =
            new StreamRequest(state.Grid, call.End, reports, call.Time, call.Forecast is null ? null : Restore(call.Forecast, stream.Settings));
        var update = new StreamUpdate();
        stream.Apply(request, state.Grid, update, call.Served.ToDictionary(own => own.Key, own => own.Value.List.Or([])));
        foreach (var (place, accounts) in call.Accounts)
            state.Touch(place).Restore(accounts);
        state.Finish(update);
        return update;
    }

    public static Stored.Request Save(RequestedForecast forecast)
    {
        var stored = new Stored.Request
        {
            Issued = Issued(number: 0, forecast.Start, forecast.Length, forecast.Levels, forecast.Serving, forecast.Id),
            Replace = forecast.Replace,
            StartStated = forecast.StartStated,
        };
        stored.Variables.AddRange(forecast.Variables.Select(variable => new Stored.RequestedVariable
        {
            Variable = variable.Variable,
            Baseline = { variable.Baseline },
            Locked = { variable.Locked ?? [] },
            Rivals = { variable.Rivals.Select(rival => Save(rival ?? [])) },
            Corrected = { variable.Model?.Corrected ?? [] },
            Adjusted = { variable.Model?.Adjusted ?? [] },
            Widths = { variable.ModelWidths },
        }));
        if (forecast.Known is not { } known)
            return stored;
        stored.KnownStart = known.Start;
        stored.Known.AddRange(known.Sequences.Select(sequence => Save(sequence.Values, sequence.Name)));
        return stored;
    }

    public static RequestedForecast Restore(Stored.Request stored, StreamSettings settings) =>
        new(stored.Issued.Start, stored.Issued.Length, [.. stored.Variables.Select(Restore)])
        {
            Id = new Guid(stored.Issued.Id.Span),
            Serving = (Serving)stored.Issued.Serving,
            Levels = LevelsOf(stored.Issued),
            Replace = stored.Replace,
            StartStated = stored.StartStated,
            Known = stored.HasKnownStart
                ? new KnownTable(settings.Known, stored.KnownStart, stored.Known.Select(own => (own.Name, own.List.Or([]))))
                : null,
        };

    public static Stored.Issued Issued(long number, long start, int length, decimal[] levels, Serving serving, Guid id) => new()
    {
        Number = number,
        Start = start,
        Length = length,
        Levels = { levels.Select(Levels.Name) },
        Serving = (int)serving,
        Id = ByteString.CopyFrom(id.ToByteArray()),
    };

    public static decimal[] LevelsOf(Stored.Issued issued) =>
        [.. issued.Levels.Select(level => decimal.Parse(level, CultureInfo.InvariantCulture))];

    private static Stored.Values Save(double[] values, string name = "") => new() { List = { values }, Name = name };

    private static VariableRequest Restore(Stored.RequestedVariable stored) => new(stored.Variable, stored.Baseline.Or([]))
    {
        Locked = stored.Locked.Count > 0 ? stored.Locked.Or([]) : null,
        Rivals = [.. stored.Rivals.Select(rival => rival.List.Count > 0 ? rival.List.Or([]) : null)],
        Model = stored.Corrected.Count > 0
            ? new ModelProposals(stored.Corrected.Or([]), stored.Adjusted.Count > 0 ? stored.Adjusted.Or([]) : null)
            : null,
        ModelWidths = stored.Widths.Or([]),
    };
}
