using GrpcScreen.Formats.Tests.Support;
using GrpcScreen.V1;
using static GrpcScreen.Formats.Tests.Support.Files;

namespace GrpcScreen.Formats.Tests;

public class RequestPiecesTests
{
    [Fact]
    public void LargeStudy_IsCutIntoSmallPieces_ThatMergeBackInOrder()
    {
        ScreenRequest whole = Read(Sample("request.json")).Request;
        whole.Network.BaseMva = 50;
        whole.SingleOutages = new SingleOutages { Links = true };
        string padding = new('x', 1000);
        whole.Network.Buses.AddRange(Enumerable.Range(0, 3000).Select(i => new Bus { Id = padding + i }));
        whole.Contingencies.AddRange(Enumerable.Range(0, 2000).Select(i => new Contingency { Id = padding + i }));
        whole.Periods.AddRange(Enumerable.Range(0, 2000).Select(i => new Period { Id = padding + i }));

        List<ScreenRequest> pieces = [.. RequestPieces.Split(whole)];
        var merged = new ScreenRequest();
        pieces.ForEach(merged.MergeFrom);
        Assert.Equal(whole, merged);
        Assert.All(pieces, piece => Assert.InRange(piece.CalculateSize(), 1, RequestPieces.PieceBytes + 1000));
        Assert.All(pieces.Skip(1), piece => Assert.True(piece is { Options: null, SingleOutages: null, Network: null or { BaseMva: 0 } }));
        Assert.All(pieces.SkipWhile(piece => piece.Periods.Count == 0).Skip(1), piece =>
            Assert.True(piece is { Network: null, Contingencies.Count: 0 }));
    }

    [Fact]
    public void SmallRequests_StayWhole()
    {
        var check =
            new CheckDispatchRequest { Network = Read(Sample("four_bus.m")).Request.Network, Checks = { new Check { MaxViolations = 3 } } };
        ReduceRequest reduce = SystemReader.Read(Sample("system.json"));
        Assert.Equal(check, Assert.Single(RequestPieces.Split(check)));
        Assert.Equal(reduce, Assert.Single(RequestPieces.Split(reduce)));
    }
}
