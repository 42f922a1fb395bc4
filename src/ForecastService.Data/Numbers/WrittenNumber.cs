namespace ForecastService.Data.Numbers;

/// <summary>What a number's punctuation says about the decimal mark of its column.</summary>
internal enum Mark : byte
{
    None,

    /// <summary>The decimal mark is a point: <c>1.5</c>, <c>1,234.5</c>, <c>1,234,567</c>.</summary>
    Point,

    Comma,

    /// <summary><c>1.234</c>, where the point may be the decimal mark or separate thousands.</summary>
    OpenPoint,

    OpenComma,
}

/// <param name="Value">The number, taking an open mark as the decimal mark.</param>
/// <param name="IsScaled">Whether it ended in a letter for thousands, millions or more.</param>
/// <param name="HasUnit">Whether a percent or currency sign was dropped.</param>
internal readonly record struct WrittenNumber(double Value, Mark Mark, bool IsScaled = false, bool HasUnit = false);
