"""
    Server(host = "127.0.0.1", port = 50051; secure = false, token = ENV["GRPCSCREEN_TOKEN"], deadline = Inf)

A running `grpcscreen serve`. `secure` turns on TLS. `deadline` is in seconds for each whole call.
"""
struct Server
    host::String
    port::Int
    secure::Bool
    token::Union{Nothing,String}
    deadline::Float64
end

function Server(host = "127.0.0.1", port = 50051; secure = false, token = get(ENV, "GRPCSCREEN_TOKEN", nothing), deadline = Inf)
    word = isnothing(token) || isempty(strip(token)) ? nothing : String(strip(token))
    loopback = host in ("localhost", "[::1]") || occursin(r"^127(\.\d+){3}$", host)
    isnothing(word) || secure || loopback ||
        throw(ArgumentError("A token is not sent unencrypted beyond this machine; pass secure = true."))
    return Server(host, port, secure, word, deadline)
end

# The default would print the token.
Base.show(io::IO, server::Server) = print(io, "Server(", repr(server.host), ", ", server.port, ")")

"The call ended without an error, and yet without its whole answer."
struct IncompleteAnswer <: Exception
    message::String
end

Base.showerror(io::IO, problem::IncompleteAnswer) = print(io, "IncompleteAnswer: ", problem.message)

const LARGEST_MESSAGE_BYTES = 1 << 30

"Sends the requests and hands each response to `take`. Returns only if the call ends with OK."
function exchange(take, server::Server, stub, requests::Vector{Request}, ::Type{Response}) where {Request,Response}
    client = stub(
        server.host, server.port;
        secure = server.secure, token = server.token, deadline = server.deadline,
        max_send_message_length = LARGEST_MESSAGE_BYTES, max_recieve_message_length = LARGEST_MESSAGE_BYTES,
    )
    # With room for every request, sending never waits for reading.
    outgoing, incoming = Channel{Request}(length(requests)), Channel{Response}(16)
    foreach(request -> put!(outgoing, request), requests)
    call = gRPCClient.grpc_async_request(client, outgoing, incoming)
    close(outgoing)
    try
        foreach(take, incoming)
    catch
        gRPCClient.grpc_cancel(call)
        close(incoming)
        rethrow()
    end
    # The channel closes after a failure too. Only this reports it.
    gRPCClient.grpc_async_await(call)
    return nothing
end

report(warning::V1.Warning) = @warn warning.message code = warning.code
