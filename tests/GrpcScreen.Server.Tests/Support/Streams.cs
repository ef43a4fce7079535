namespace GrpcScreen.Server.Tests.Support;

/// <summary>Waits on calls. The patience only keeps a hang from blocking the run: no test measures time.</summary>
internal static class Streams
{
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(90);

    public static Task<T> Soon<T>(this Task<T> task) => task.WaitAsync(Patience);

    public static Task Soon(this Task task) => task.WaitAsync(Patience);

    public static async Task Until(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!condition())
        {
            await Task.Delay(10, patience.Token);
        }
    }

    /// <summary>Sends the pieces, ends the upload and returns every answer.</summary>
    public static async Task<List<TOut>> Exchange<TIn, TOut>(this AsyncDuplexStreamingCall<TIn, TOut> call, params IEnumerable<TIn> pieces)
    {
        using (call)
        {
            var answers = call.Rest();
            try
            {
                foreach (var piece in pieces)
                {
                    await call.RequestStream.WriteAsync(piece).Soon();
                }

                await call.RequestStream.CompleteAsync();
            }
            catch (RpcException)
            {
                // The answers tell why the call ended.
            }

            return await answers;
        }
    }

    public static Task<List<TOut>> Rest<TIn, TOut>(this AsyncDuplexStreamingCall<TIn, TOut> call) =>
        call.ResponseStream.ReadAllAsync().ToListAsync().AsTask().Soon();

    public static async Task<Summary> NextSummary(this AsyncDuplexStreamingCall<ScreenRequest, ScreenResponse> call) =>
        (await call.ResponseStream.ReadAllAsync().FirstAsync(response => response.Summary is not null).AsTask().Soon()).Summary;

    public static List<Constraint> Constraints(this IEnumerable<ScreenResponse> responses) =>
        [.. responses.SelectMany(response => response.Constraints?.Constraints ?? [])];

    public static async Task<RpcException> Fails(this Task call, StatusCode expected, string inMessage = "")
    {
        var error = await Assert.ThrowsAnyAsync<RpcException>(() => call.Soon());
        Assert.True(expected == error.StatusCode, $"Expected {expected}, not {error.Status}");
        Assert.Contains(inMessage, error.Status.Detail);
        return error;
    }

    /// <summary>Any method, with messages as bytes.</summary>
    public static AsyncDuplexStreamingCall<byte[], byte[]> Raw(
        this ChannelBase channel, string service, string method, Metadata? headers = null)
    {
        var bytes = Marshallers.Create<byte[]>(message => message, message => message);
        return channel.CreateCallInvoker().AsyncDuplexStreamingCall(
            new Method<byte[], byte[]>(MethodType.DuplexStreaming, service, method, bytes, bytes), null, new CallOptions(headers));
    }
}
