namespace ReliableFW.Nano;

/// <summary>Park and Miller's generator. It needs no unsigned arithmetic, which nanoCLR gets wrong.</summary>
internal static class ParkMiller
{
    public const int Modulus = 2147483647;

    public static int First(int seed) => Next(Next((seed & int.MaxValue) % (Modulus - 1) + 1));

    public static int Next(int state) => (int)(state * 48271L % Modulus);
}
