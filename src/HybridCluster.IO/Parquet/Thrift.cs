namespace HybridCluster.IO;

/// <summary>
/// A value in Thrift's compact protocol, in which a Parquet file's footer is written. Structs and lists are taken
/// apart, and all else is kept as its bytes, so that a footer can be changed without knowing all of its fields.
/// </summary>
internal sealed class Thrift
{
    private const int True = 1;
    private const int False = 2;
    private const int ListType = 9;
    private const int SetType = 10;
    private const int StructType = 12;

    private int type;
    private int itemType;
    private ReadOnlyMemory<byte> bytes;

    /// <summary>The number of a struct's field.</summary>
    public int Id { get; private init; }

    /// <summary>The fields of a struct, or the items of a list.</summary>
    public List<Thrift> Items { get; } = [];

    /// <summary>The value of a field that is an integer.</summary>
    public long Integer
    {
        get => Signed(new Parser(bytes).ReadVarint());
        set
        {
            var encoded = new MemoryStream();
            WriteVarint(encoded, ZigZag(value));
            bytes = encoded.ToArray();
        }
    }

    /// <summary>A struct's field; null if it is absent.</summary>
    public Thrift? this[int id] => Items.Find(field => field.Id == id);

    /// <summary>Reads a struct, and stops after the field <paramref name="lastId"/> if it has one.</summary>
    /// <exception cref="InvalidDataException">The bytes are not a struct.</exception>
    public static Thrift Parse(ReadOnlyMemory<byte> bytes, int lastId = int.MaxValue)
    {
        var root = new Thrift { type = StructType };
        new Parser(bytes).ReadFields(root, 0, lastId);
        return root;
    }

    public void Write(Stream stream)
    {
        if (type is ListType or SetType)
        {
            const int LongList = 0xF0;
            stream.WriteByte((byte)(LongList | itemType));
            WriteVarint(stream, (ulong)Items.Count);
        }
        foreach (var item in Items)
        {
            if (type == StructType)
            {
                stream.WriteByte((byte)item.type);
                WriteVarint(stream, ZigZag(item.Id));
            }
            item.Write(stream);
        }
        stream.Write(type == StructType ? [0] : bytes.Span);
    }

    private static ulong ZigZag(long value) => (ulong)((value << 1) ^ (value >> 63));

    private static long Signed(ulong zigZag) => (long)(zigZag >> 1) ^ -(long)(zigZag & 1);

    private static void WriteVarint(Stream stream, ulong value)
    {
        for (; value >= 0x80; value >>= 7)
            stream.WriteByte((byte)(value | 0x80));
        stream.WriteByte((byte)value);
    }

    private sealed class Parser(ReadOnlyMemory<byte> input)
    {
        private int at;

        public ulong ReadVarint()
        {
            ulong value = 0;
            for (int shift = 0; shift < 64; shift += 7)
            {
                int next = ReadByte();
                value |= (ulong)(next & 0x7F) << shift;
                if (next < 0x80)
                    return value;
            }
            throw new InvalidDataException("A number in the footer has no end.");
        }

        // A field starts with its type in the low half of a byte, and the step from the last number in the high half.
        public void ReadFields(Thrift parent, int depth, int lastId)
        {
            int id = 0;
            while (id != lastId)
            {
                int header = ReadByte();
                if (header == 0)
                    return;
                id = header >> 4 > 0 ? id + (header >> 4) : (short)Signed(ReadVarint());
                var field = new Thrift { Id = id, type = header & 0xF };
                parent.Items.Add(field);
                if (field.type is not (True or False))
                    ReadValue(field, depth + 1);
            }
        }

        private void ReadItems(Thrift list, int depth)
        {
            int header = ReadByte();
            list.itemType = header & 0xF;
            ulong count = header >> 4 < 15 ? (ulong)(header >> 4) : ReadVarint();
            for (ulong i = 0; i < count; i++)
            {
                list.Items.Add(new() { type = list.itemType });
                ReadValue(list.Items[^1], depth + 1);
            }
        }

        private void ReadValue(Thrift value, int depth)
        {
            const int Byte = 3;
            const int Double = 7;
            const int Binary = 8;
            if (depth > Limits.Nesting)
                throw new InvalidDataException("The footer is nested too deep.");
            int start = at;
            switch (value.type)
            {
                case StructType:
                    ReadFields(value, depth, int.MaxValue);
                    return;
                case ListType or SetType:
                    ReadItems(value, depth);
                    return;
                case True or False or Byte:
                    Skip(1);
                    break;
                case > Byte and < Double:
                    ReadVarint();
                    break;
                case Double:
                    Skip(sizeof(double));
                    break;
                case Binary:
                    Skip(ReadVarint());
                    break;
                default:
                    throw new InvalidDataException("The footer has a value of an unknown type.");
            }
            value.bytes = input[start..at];
        }

        private int ReadByte()
        {
            Skip(1);
            return input.Span[at - 1];
        }

        private void Skip(ulong count)
        {
            if (count > (ulong)(input.Length - at))
                throw new InvalidDataException("The footer is cut short.");
            at += (int)count;
        }
    }
}
