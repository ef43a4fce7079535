# Generates the messages and stubs from the contract. Pkg.build runs it.

# Without gRPCClient loaded, protojl writes no stubs and does not say so.
using ProtoBuf, gRPCClient

protos = get(ENV, "GRPCSCREEN_PROTOS", normpath(@__DIR__, "..", "..", "..", "protos"))
isdir(joinpath(protos, "grpcscreen", "v1")) ||
    error("The contract is not in $protos. Use Pkg.develop on a clone, or set GRPCSCREEN_PROTOS to its protos folder.")

generated = joinpath(@__DIR__, "generated")
rm(generated; force = true, recursive = true)
mkpath(generated)
protojl(["grpcscreen/v1/screening_service.proto", "grpcscreen/v1/import.proto"], protos, generated; add_kwarg_constructors = true)
