using Google.Protobuf;
using Google.Rpc;
using Grpc.Reflection.V1;

namespace GrpcScreen.Server.Tests;

public sealed class StreamTests
{
    [Fact]
    public async Task Screen_ParallelCallsInPieces_EachGetTheAnswerOfTheHandler()
    {
        await using var server = await TestServer.Start();
        var whole = Studies.Synthetic();
        var rest = whole.Clone();
        rest.Network.Branches.Clear();
        var branches = whole.Network.Branches.Chunk(50).Select(chunk => new ScreenRequest { Network = new() { Branches = { chunk } } });

        var answers = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => server.Client.Screen().Exchange([.. branches, rest])));

        var expected = await Studies.ScreenInProcess(whole);
        Assert.NotEmpty(expected);
        Assert.All(answers, answer => Assert.Equal(expected, answer.Constraints()));
    }

    [Fact]
    public async Task Screen_PeriodsAsTheyArise_AreAnsweredBeforeTheNextIsSent()
    {
        await using var server = await TestServer.Start();
        using var call = server.Client.Screen();

        await call.RequestStream.WriteAsync(Studies.ThreeBus());
        Assert.Equal(Outcome.Minimal, (await call.NextSummary()).Outcome);
        await call.RequestStream.WriteAsync(new() { Periods = { new Period { Id = "night" } } });
        Assert.Equal(Outcome.Minimal, (await call.NextSummary()).Outcome);

        Assert.Empty(await call.Exchange());
    }

    [Fact]
    public async Task CheckDispatch_RoundByRound_AnswersEachOnTheOpenStream()
    {
        await using var server = await TestServer.Start();
        using var call = server.Client.CheckDispatch();
        await call.RequestStream.WriteAsync(new() { Network = Studies.ThreeBus().Network });

        // Line 1, rated 30 MW, carries a third of the difference between the two units.
        foreach (var (firstMw, violations) in new[] { (75, 0), (135, 1), (90, 0) })
        {
            Setpoint[] outputs = [new() { Id = "1", Value = firstMw }, new() { Id = "2", Value = 150 - firstMw }];
            var dispatch = new Dispatch { Generators = { outputs } };
            await call.RequestStream.WriteAsync(new() { Checks = { new Check { Dispatch = dispatch } } });
            Assert.True(await call.ResponseStream.MoveNext().Soon());
            Assert.Equal(violations, call.ResponseStream.Current.ViolationCount);
        }
    }

    [Fact]
    public async Task Reduce_TwoBoundsOnOneVariable_KeepsTheTighter()
    {
        await using var server = await TestServer.Start();
        static ReduceRequest AtMost(int limit)
        {
            var row = new Row { Id = $"x<={limit}", Variables = { 0 }, Coefficients = { 1 }, RightSide = limit };
            return new() { System = new() { Inequalities = { row } } };
        }

        var answer = await server.Client.Reduce()
            .Exchange(new() { System = new() { Variables = { new Variable() } } }, AtMost(2), AtMost(1));

        Assert.Equal(["x<=1"], answer.SelectMany(response => response.Kept?.Ids ?? []));
        Assert.Equal(Outcome.Minimal, answer[^1].Summary.Outcome);
    }

    [Fact]
    public async Task Screen_UnknownBus_TellsTheClientButNotTheLog()
    {
        await using var server = await TestServer.Start();

        var error = await server.Client.Screen().Exchange(Studies.Invalid()).Fails(StatusCode.InvalidArgument, Studies.SecretId);

        Assert.Contains(error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations, fault => fault.Field.Contains("to_bus"));
        await server.Logs("ended with InvalidArgument");
    }

    [Fact]
    public async Task Screen_BytesThatAreNoMessage_AreAnInvalidArgument()
    {
        await using var server = await TestServer.Start();

        await server.Channel.Raw(ScreeningService.Descriptor.FullName, "Screen").Exchange([[0x0a, 0x7f]])
            .Fails(StatusCode.InvalidArgument, "not a valid ScreenRequest");
    }

    [Fact]
    public async Task Screen_FieldOfANewerClient_IsRefusedWithItsPath()
    {
        await using var server = await TestServer.Start();
        var request = Studies.ThreeBus();
        request.Network.Branches[2].Rating.MergeFrom(new byte[] { 15 << 3, 1 });

        await server.Client.Screen().Exchange(request)
            .Fails(StatusCode.InvalidArgument, "network.branches[2].rating.(field 15) is not known");
    }

    [Fact]
    public async Task Screen_ReaderThatStalls_HoldsBackOnlyItsOwnCall()
    {
        await using var server = await TestServer.Start();
        var request = Studies.ThreeBus();
        request.Periods.Clear();
        using var stalled = server.Client.Screen();
        await stalled.RequestStream.WriteAsync(request);

        // Long ids fill every buffer with few periods. The upload stands still once the server has stopped taking them.
        int sent = 0;
        Task writing;
        do
        {
            Assert.True(sent < 2000, "The server keeps taking periods though nobody reads its answers.");
            writing = stalled.RequestStream.WriteAsync(new() { Periods = { new Period { Id = $"{sent++,20_000}" } } });
        }
        while (await Task.WhenAny(writing, Task.Delay(1000)) == writing);

        await server.StillScreens();
        Assert.Equal(Outcome.Minimal, (await stalled.NextSummary()).Outcome);
    }

    [Fact]
    public async Task Reflection_ListsEveryService()
    {
        await using var server = await TestServer.Start();

        var answer = await new ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo()
            .Exchange(new ServerReflectionRequest { ListServices = "" });

        HashSet<string> expected =
            ["grpcscreen.v1.ScreeningService", "grpcscreen.v1.ImportService", "grpcscreen.v1.ServerInfoService", "grpc.health.v1.Health"];
        Assert.Superset(expected, answer.Single().ListServicesResponse.Service.Select(service => service.Name).ToHashSet());
    }
}
