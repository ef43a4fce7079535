#pragma once

#include <grpcpp/support/sync_stream.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "connection.h"

namespace grpcscreen {

// A call whose requests a thread of its own writes. A caller that wrote everything before reading would deadlock
// once the buffers both ways were full.
template <typename Request, typename Response>
class Call {
public:
    template <typename Stub>
    Call(std::shared_ptr<const Connection> connection,
         std::unique_ptr<grpc::ClientReaderWriter<Request, Response>> (Stub::*method)(grpc::ClientContext*))
        : connection_(std::move(connection)) {
        connection_->Prepare(context_);
        Stub stub(connection_->channel);
        stream_ = (stub.*method)(&context_);
        writer_ = std::thread([this] { WriteAll(); });
    }

    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;

    ~Call() {
        Cancel();
        for (Response unread; !status_ && stream_->Read(&unread);) {
        }
        Finish();
    }

    void Write(Request request) {
        const std::lock_guard lock(mutex_);
        if (!closed_) {
            queue_.push_back(std::move(request));
        }
        changed_.notify_one();
    }

    void Close() {
        const std::lock_guard lock(mutex_);
        closed_ = true;
        changed_.notify_one();
    }

    void Cancel() { context_.TryCancel(); }

    // False once the call has ended with OK.
    bool Read(Response& response) {
        if (!status_ && stream_->Read(&response)) {
            return true;
        }
        Finish();
        connection_->ThrowIfFailed(*status_);
        return false;
    }

private:
    void WriteAll() {
        while (const std::optional<Request> request = Take()) {
            if (!stream_->Write(*request)) {
                return;
            }
        }
        stream_->WritesDone();
    }

    std::optional<Request> Take() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return closed_ || !queue_.empty(); });
        if (queue_.empty()) {
            return std::nullopt;
        }
        std::optional<Request> request = std::move(queue_.front());
        queue_.pop_front();
        return request;
    }

    void Finish() {
        if (!status_) {
            Close();
            writer_.join();
            status_ = stream_->Finish();
        }
    }

    std::shared_ptr<const Connection> connection_;
    grpc::ClientContext context_;
    std::unique_ptr<grpc::ClientReaderWriter<Request, Response>> stream_;
    std::optional<grpc::Status> status_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<Request> queue_;
    bool closed_ = false;
    std::thread writer_;
};

}  // namespace grpcscreen
