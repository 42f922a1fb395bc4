using ForecastService.Core.Faults;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>What a variable or a whole stream has learnt: a named, versioned section for each part that learns.</summary>
internal sealed class LearningSections(Stored.Learning stored)
{
    private readonly Dictionary<string, Stored.Section> unopened = stored.Sections.ToDictionary(section => section.Name);
    private readonly List<(string Name, int Version, IMessage State)> opened = [];

    /// <summary>A section's state, for its owner to change in place. It is empty if it is new, or of an earlier version.</summary>
    public T Open<T>(string name, int version = 1)
        where T : IMessage, new()
    {
        var state = new T();
        if (unopened.Remove(name, out Stored.Section? section) && section.Version > version)
            throw new NewerStateException($"version {section.Version} of '{name}'");
        if (section?.Version == version)
            state.MergeFrom(section.State.Span);
        opened.Add((name, version, state));
        return state;
    }

    /// <summary>Call it once every part has opened its section. Saving would lose what is left.</summary>
    public void RefuseUnknown()
    {
        if (unopened.Count > 0)
            throw new NewerStateException($"the sections {Wording.List(unopened.Keys)}");
    }

    public Stored.Learning Save() => new()
    {
        Sections =
        {
            opened.Select(part => new Stored.Section
            {
                Name = part.Name,
                Version = part.Version,
                State = UnsafeByteOperations.UnsafeWrap(part.State.ToByteArray()),
            }),
        },
    };
}
