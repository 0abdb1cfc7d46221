namespace Rfw;

/// <summary>The user's file or options cannot be used. The message names the cause, and the command exits with 2.</summary>
internal sealed class InputException(string message) : Exception(message);
