#if !NANOFRAMEWORK_1_0
namespace System;

/// <summary>CoreLibrary's view of part of an array, which desktop .NET lacks.</summary>
public readonly ref struct SpanByte
{
    private readonly Span<byte> _bytes;

    public SpanByte(byte[] array, int start, int length) => _bytes = array.AsSpan(start, length);

    public int Length => _bytes.Length;

    public ref byte this[int index] => ref _bytes[index];

    public static implicit operator SpanByte(byte[] array) => new(array, 0, array.Length);
}
#endif
