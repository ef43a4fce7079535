#include "connection.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace grpcscreen {
namespace {

bool StartsWith(const std::string& text, const std::string& prefix) { return text.compare(0, prefix.size(), prefix) == 0; }

bool IsLoopback(const std::string& target) {
    const std::string host = target.substr(0, target.rfind(':'));
    const bool is_ipv4 = host.find_first_not_of("0123456789.") == std::string::npos && std::count(host.begin(), host.end(), '.') == 3;
    return host == "localhost" || host == "[::1]" || (is_ipv4 && StartsWith(host, "127."));
}

[[noreturn]] void Refuse(const std::string& message) { throw Error(grpc::StatusCode::INVALID_ARGUMENT, message); }

// gRPC would report a wrong file only as a failed connection.
std::string ReadPem(const std::filesystem::path& path, const std::string& label) {
    if (path.empty()) {
        return "";
    }
    std::string content = ReadFile(path);
    if (content.find(label + "-----") == std::string::npos || content.find("BEGIN ENCRYPTED") != std::string::npos) {
        Refuse(path.string() + " holds no unencrypted " + label + " in PEM.");
    }
    return content;
}

// gRPC aborts the process on a header that is not plain ASCII.
std::string CleanToken(std::string token) {
    if (const char* variable = std::getenv("GRPCSCREEN_TOKEN"); token.empty() && variable != nullptr) {
        token = variable;
    }
    token.erase(token.find_last_not_of(" \r\n") + 1);
    if (!std::all_of(token.begin(), token.end(), [](char c) { return c >= '!' && c <= '~'; })) {
        Refuse("A token must be one word of ASCII.");
    }
    return token;
}

}  // namespace

std::string ReadFile(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    std::ostringstream content;
    if (!file || std::filesystem::is_directory(path) || (file.peek() != EOF && !(content << file.rdbuf()))) {
        throw Error(grpc::StatusCode::NOT_FOUND, path.string() + " cannot be read.");
    }
    return content.str();
}

Connection::Connection(const Endpoint& given) : endpoint(given) {
    const bool encrypted = StartsWith(endpoint.address, "https://");
    std::string target = encrypted || StartsWith(endpoint.address, "http://") ? endpoint.address.substr(encrypted ? 8 : 7) : "";
    target.erase(target.find_last_not_of('/') + 1);
    if (target.find(':') == std::string::npos || target.find_first_of("/@?") != std::string::npos) {
        Refuse("A server's address must be http://HOST:PORT or https://HOST:PORT.");
    }
    if (!encrypted && !(endpoint.ca_cert.empty() && endpoint.client_cert.empty() && endpoint.client_key.empty())) {
        Refuse("Certificates need an address that begins with https://.");
    }
    if (!endpoint.client_key.empty() && endpoint.client_cert.empty()) {
        Refuse("client_key needs client_cert.");
    }
    endpoint.token = CleanToken(endpoint.token);
    if (!endpoint.token.empty() && !encrypted && !IsLoopback(target)) {
        Refuse("A token (given, or in GRPCSCREEN_TOKEN) is not sent unencrypted beyond this machine; use https://.");
    }

    grpc::SslCredentialsOptions tls;
    tls.pem_root_certs = ReadPem(endpoint.ca_cert, "CERTIFICATE");
    tls.pem_cert_chain = ReadPem(endpoint.client_cert, "CERTIFICATE");
    tls.pem_private_key = ReadPem(endpoint.client_key.empty() ? endpoint.client_cert : endpoint.client_key, "PRIVATE KEY");

    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, IsLoopback(target) ? 0 : 1);
    // Without pings, a server whose machine vanishes would leave a call waiting for ever.
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 30'000);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    channel = grpc::CreateCustomChannel(target, encrypted ? grpc::SslCredentials(tls) : grpc::InsecureChannelCredentials(), arguments);
}

void Connection::Prepare(grpc::ClientContext& context) const {
    if (!endpoint.token.empty()) {
        context.AddMetadata("authorization", "Bearer " + endpoint.token);
    }
    if (endpoint.timeout) {
        context.set_deadline(std::chrono::system_clock::now() + *endpoint.timeout);
    }
}

void Connection::ThrowIfFailed(const grpc::Status& status) const {
    const std::string text = status.error_message();
    // A proxy that loses its replica resets the stream. gRPC reports that under several codes, so only the text tells.
    const bool reset = text.find("RST_STREAM") != std::string::npos || text.find("Stream removed") != std::string::npos;
    const grpc::StatusCode code = status.error_code();
    const bool vague = code == grpc::StatusCode::INTERNAL || code == grpc::StatusCode::UNKNOWN || code == grpc::StatusCode::CANCELLED;
    if (code == grpc::StatusCode::UNAVAILABLE || (reset && vague)) {
        throw Error(grpc::StatusCode::UNAVAILABLE,
                    "The server at " + endpoint.address + " cannot be reached, or was lost during the call: " + text);
    }
    if (!status.ok()) {
        throw Error(code, text);
    }
}

}  // namespace grpcscreen
