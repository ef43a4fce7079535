#include "grpcscreen/streams.h"

#include <map>

#include "grpcscreen/client.h"
#include "grpcscreen/v1/screening_service.grpc.pb.h"
#include "pieces.h"

namespace grpcscreen {

struct ScreenStream::State {
    explicit State(std::shared_ptr<const Connection> connection) : call(std::move(connection), &v1::ScreeningService::Stub::Screen) {}

    PeriodResult Complete(const v1::ScreenResponse& last) {
        PeriodResult result = std::move(open[last.period()]);
        open.erase(last.period());
        result.id = last.period();
        result.summary = last.summary();
        result.warnings.insert(result.warnings.begin(), model_warnings.begin(), model_warnings.end());
        model_warnings.clear();
        if (static_cast<std::int64_t>(result.constraints.size()) != result.summary.kept()) {
            throw Error(grpc::StatusCode::DATA_LOSS, "Not every constraint of period \"" + result.id + "\" arrived.");
        }
        ++answered;
        return result;
    }

    Call<v1::ScreenRequest, v1::ScreenResponse> call;

    // The reader's alone.
    std::map<std::string, PeriodResult> open;
    std::vector<v1::Warning> model_warnings;
    std::size_t answered = 0;

    std::mutex sending;
    std::size_t sent = 0;
    bool closed = false;
};

ScreenStream Client::OpenScreen(const v1::ScreenRequest& study) const {
    ScreenStream stream(std::make_unique<ScreenStream::State>(connection_));
    WriteModel(stream.state_->call, study, study.options());
    for (const v1::Period& period : study.periods()) {
        stream.Send(period);
    }
    return stream;
}

ScreenStream::ScreenStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
ScreenStream::ScreenStream(ScreenStream&&) noexcept = default;
ScreenStream& ScreenStream::operator=(ScreenStream&&) noexcept = default;
ScreenStream::~ScreenStream() = default;

void ScreenStream::Send(v1::Period period) {
    v1::ScreenRequest piece;
    *piece.add_periods() = std::move(period);
    const std::lock_guard lock(state_->sending);
    if (state_->closed) {
        throw std::logic_error("A period was sent after Close.");
    }
    ++state_->sent;
    state_->call.Write(std::move(piece));
}

void ScreenStream::Close() {
    const std::lock_guard lock(state_->sending);
    state_->closed = true;
    state_->call.Close();
}

void ScreenStream::Cancel() { state_->call.Cancel(); }

std::optional<PeriodResult> ScreenStream::Next() {
    const auto append = [](auto& list, const auto& batch) { list.insert(list.end(), batch.begin(), batch.end()); };
    for (v1::ScreenResponse response; state_->call.Read(response);) {
        if (response.has_summary()) {
            return state_->Complete(response);
        } else if (response.has_warning()) {
            (response.period().empty() ? state_->model_warnings : state_->open[response.period()].warnings).push_back(response.warning());
        } else if (response.has_constraints()) {
            append(state_->open[response.period()].constraints, response.constraints().constraints());
        } else if (response.has_flow_bounds()) {
            append(state_->open[response.period()].flow_bounds, response.flow_bounds().branches());
        }
    }
    const std::lock_guard lock(state_->sending);
    if (!state_->closed || state_->answered == 0 || state_->answered < state_->sent) {
        throw Error(grpc::StatusCode::UNAVAILABLE, "The server ended the call before every period was complete.");
    }
    return std::nullopt;
}

struct CheckStream::State {
    explicit State(std::shared_ptr<const Connection> connection) : call(std::move(connection), &v1::ScreeningService::Stub::CheckDispatch) {}

    Call<v1::CheckDispatchRequest, v1::CheckDispatchResponse> call;
};

CheckStream Client::OpenCheck(const v1::ScreenRequest& study) const {
    v1::Options options;
    options.set_tolerance_mw(study.options().tolerance_mw());
    options.set_generator_limits(study.options().generator_limits());
    options.set_shift_factors(study.options().shift_factors());
    CheckStream stream(std::make_unique<CheckStream::State>(connection_));
    WriteModel(stream.state_->call, study, options);
    return stream;
}

CheckStream::CheckStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
CheckStream::CheckStream(CheckStream&&) noexcept = default;
CheckStream& CheckStream::operator=(CheckStream&&) noexcept = default;
CheckStream::~CheckStream() = default;

v1::CheckDispatchResponse CheckStream::Check(v1::Check check) {
    v1::CheckDispatchRequest piece;
    *piece.add_checks() = std::move(check);
    state_->call.Write(std::move(piece));
    v1::CheckDispatchResponse response;
    if (!state_->call.Read(response)) {
        throw Error(grpc::StatusCode::UNAVAILABLE, "The server ended the call without answering the check.");
    }
    return response;
}

}  // namespace grpcscreen
