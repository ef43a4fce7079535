#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <memory>
#include <string>

#include "grpcscreen/endpoint.h"
#include "grpcscreen/error.h"

namespace grpcscreen {

struct Connection {
    explicit Connection(const Endpoint& given);

    // Adds the token and the deadline.
    void Prepare(grpc::ClientContext& context) const;

    void ThrowIfFailed(const grpc::Status& status) const;

    Endpoint endpoint;
    std::shared_ptr<grpc::Channel> channel;
};

std::string ReadFile(const std::filesystem::path& path);

}  // namespace grpcscreen
