namespace GrpcScreen.Engine.Tests.Oracle;

/// <summary>What a constraint is called. The rows of one rating curve share a name.</summary>
internal sealed record LimitName(Constraint.MonitoredOneofCase Kind, string Element, string Contingency, Side Side)
{
    public static LimitName Of(Constraint constraint) => new(
        constraint.MonitoredCase, constraint.Branch + constraint.Flowgate + constraint.Generator, constraint.Contingency, constraint.Side);

    public override string ToString() => $"{Element} {Side}{(Contingency.Length > 0 ? " after " : "")}{Contingency}";
}

/// <summary>One of the full set of constraints.</summary>
/// <param name="Excess">By how many MW a point breaks it.</param>
internal sealed record Limit(LimitName Name, Affine Excess);
