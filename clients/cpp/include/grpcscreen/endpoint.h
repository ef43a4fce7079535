#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>

namespace grpcscreen {

// Where a server is, and how to prove who we are to it. Certificates and keys are PEM files.
struct Endpoint {
    explicit Endpoint(std::string url) : address(std::move(url)) {}

    // http://HOST:PORT or https://HOST:PORT.
    std::string address;
    // Empty trusts the system's authorities.
    std::filesystem::path ca_cert;
    std::filesystem::path client_cert;
    // Empty if the key is in the certificate's file.
    std::filesystem::path client_key;
    // A bearer token. Empty takes the variable GRPCSCREEN_TOKEN. It is never sent unencrypted beyond loopback.
    std::string token;
    // For each whole call.
    std::optional<std::chrono::milliseconds> timeout;
};

}  // namespace grpcscreen
