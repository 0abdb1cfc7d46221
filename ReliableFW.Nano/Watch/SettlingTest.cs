namespace ReliableFW.Nano;

/// <summary>How closely the settling after one move is examined.</summary>
internal enum SettlingTest
{
    /// <summary>After start-up, where a false alarm must be very rare.</summary>
    Routine,

    /// <summary>In start-up, whose moves are small.</summary>
    Sensitive,

    /// <summary>The same, and for several times the declared settling time, so that a slow lag has time to show.</summary>
    Extended,
}
