#pragma once

#include <grpcpp/support/status_code_enum.h>

#include <stdexcept>
#include <string>

namespace grpcscreen {

// A call did not give its whole answer. After UNAVAILABLE, calling again is safe.
class Error : public std::runtime_error {
public:
    Error(grpc::StatusCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

    grpc::StatusCode code() const noexcept { return code_; }

private:
    grpc::StatusCode code_;
};

}  // namespace grpcscreen
