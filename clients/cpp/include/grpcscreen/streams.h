#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "grpcscreen/error.h"
#include "grpcscreen/v1/screening_service.pb.h"

namespace grpcscreen {

// The complete answer for one period.
struct PeriodResult {
    std::string id;
    std::vector<v1::Constraint> constraints;
    std::vector<v1::Bound> flow_bounds;
    // The first result of a call also carries the warnings about the model.
    std::vector<v1::Warning> warnings;
    v1::Summary summary;
};

// One call of Screen: the model is sent once, then periods as they arise. Destroying it cancels what is unfinished.
// Any thread may call Send, Close and Cancel, while one at a time calls Next. None but Next waits for the server.
class ScreenStream {
public:
    ScreenStream(ScreenStream&&) noexcept;
    ScreenStream& operator=(ScreenStream&&) noexcept;
    ~ScreenStream();

    // Queues a period. If the call has failed, Next says so. Throws std::logic_error after Close.
    void Send(v1::Period period);

    // No more periods follow. If there were none, the network's own bounds are screened as a period with an empty id.
    void Close();

    // Makes Next throw CANCELLED, also where it is already waiting.
    void Cancel();

    // Waits for the next complete period, not always in the order sent. Empty once the stream is closed and all are answered.
    // Throws Error if the call fails: the periods already returned stand, and no part of another is ever returned.
    std::optional<PeriodResult> Next();

private:
    friend class Client;
    struct State;
    explicit ScreenStream(std::unique_ptr<State> state);
    std::unique_ptr<State> state_;
};

// One call of CheckDispatch, which can stay open across the rounds of a solve. For one thread.
class CheckStream {
public:
    CheckStream(CheckStream&&) noexcept;
    CheckStream& operator=(CheckStream&&) noexcept;
    ~CheckStream();

    // Throws Error if the call fails, and so does every later check.
    v1::CheckDispatchResponse Check(v1::Check check);

private:
    friend class Client;
    struct State;
    explicit CheckStream(std::unique_ptr<State> state);
    std::unique_ptr<State> state_;
};

}  // namespace grpcscreen
