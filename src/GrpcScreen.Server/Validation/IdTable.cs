namespace GrpcScreen.Server.Validation;

/// <summary>The ids of one kind of element, and their positions.</summary>
/// <param name="kind">As messages call it, such as "bus".</param>
internal sealed class IdTable(string kind, int capacity)
{
    private readonly Dictionary<string, int> positions = new(capacity);
    private readonly List<string> ids = new(capacity);

    public int Count => ids.Count;

    public string this[int position] => ids[position];

    public void Add(in Place place, Faults faults)
    {
        int earlier = Append(place.Id ?? "");
        if (string.IsNullOrEmpty(place.Id))
        {
            faults.Add(place, "id", "is empty");
        }
        else if (earlier >= 0)
        {
            faults.Add(place, "id", $"is a duplicate of the {kind} at position {earlier}");
        }
    }

    /// <summary>Gives the id the next position, and returns the position that it had before, or -1.</summary>
    public int Append(string id)
    {
        ids.Add(id);
        return positions.TryAdd(id, ids.Count - 1) ? -1 : positions[id];
    }

    /// <summary>-1, and a fault, for an id that is not known.</summary>
    public int Find(in Place place, string field, string id, Faults faults)
    {
        if (positions.TryGetValue(id, out int position))
        {
            return position;
        }

        faults.Add(place, field, $"there is no {kind} {Faults.Quote(id)}");
        return -1;
    }

    /// <summary>As <see cref="Find"/>, in a list that may name each element only once.</summary>
    public int FindOnce(in Place place, string field, string id, HashSet<int> seen, Faults faults)
    {
        int position = Find(place, field, id, faults);
        if (position < 0 || seen.Add(position))
        {
            return position;
        }

        faults.Add(place, field, $"{kind} {Faults.Quote(id)} is listed twice");
        return -1;
    }
}
