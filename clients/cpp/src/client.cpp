#include "grpcscreen/client.h"

#include "grpcscreen/v1/import.grpc.pb.h"
#include "grpcscreen/v1/server_info.grpc.pb.h"
#include "pieces.h"

namespace grpcscreen {

Client::Client(const Endpoint& endpoint) : connection_(std::make_shared<Connection>(endpoint)) {}

v1::GetServerInfoResponse Client::ServerInfo() const {
    grpc::ClientContext context;
    connection_->Prepare(context);
    v1::GetServerInfoResponse info;
    connection_->ThrowIfFailed(v1::ServerInfoService::Stub(connection_->channel).GetServerInfo(&context, {}, &info));
    return info;
}

ImportedStudy Client::Import(const std::map<v1::FileRole, std::filesystem::path>& files, const v1::ImportOptions& options) const {
    Call<v1::ImportRequest, v1::ImportResponse> call(connection_, &v1::ImportService::Stub::Import);
    v1::ImportRequest first;
    *first.mutable_options() = options;
    call.Write(std::move(first));
    for (const auto& [role, path] : files) {
        const std::string content = ReadFile(path);
        for (std::size_t start = 0; start == 0 || start < content.size(); start += kPieceBytes) {
            v1::ImportRequest piece;
            piece.mutable_chunk()->set_role(role);
            piece.mutable_chunk()->set_name(path.filename().string());
            piece.mutable_chunk()->set_data(content.substr(start, kPieceBytes));
            call.Write(std::move(piece));
        }
    }
    call.Close();

    ImportedStudy study;
    for (v1::ImportResponse response; call.Read(response);) {
        if (response.has_warning()) {
            study.warnings.push_back(response.warning());
        } else {
            study.request.MergeFrom(response.piece());
        }
    }
    return study;
}

std::vector<PeriodResult> Client::Screen(const v1::ScreenRequest& study) const {
    ScreenStream stream = OpenScreen(study);
    stream.Close();
    std::map<std::string, std::size_t> positions;
    for (const v1::Period& period : study.periods()) {
        positions.emplace(period.id(), positions.size());
    }
    std::vector<PeriodResult> results(positions.empty() ? 1 : positions.size());
    while (std::optional<PeriodResult> result = stream.Next()) {
        const std::size_t position = positions.empty() ? 0 : positions.at(result->id);
        results[position] = std::move(*result);
    }
    return results;
}

}  // namespace grpcscreen
