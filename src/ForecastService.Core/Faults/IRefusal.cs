namespace ForecastService.Core.Faults;

/// <summary>An exception that is an answer to the caller and no accident, so nothing on its way may take it for one.</summary>
public interface IRefusal;
