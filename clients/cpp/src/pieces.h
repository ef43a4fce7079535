#pragma once

#include <cstddef>
#include <utility>

#include "call.h"
#include "grpcscreen/v1/screening_service.pb.h"

namespace grpcscreen {

// A quarter of gRPC's usual limit on a message. One element is never cut, and goes alone if it is larger.
inline constexpr std::size_t kPieceBytes = 1 << 20;

// Sends everything of the study but its periods.
template <typename Request, typename Response>
void WriteModel(Call<Request, Response>& call, const v1::ScreenRequest& study, const v1::Options& options) {
    constexpr std::size_t kFramingBytes = 6;
    Request piece;
    std::size_t used_bytes = 0;
    const auto add = [&](const auto& elements, auto append) {
        for (const auto& element : elements) {
            const std::size_t bytes = element.ByteSizeLong() + kFramingBytes;
            if (used_bytes > 0 && used_bytes + bytes > kPieceBytes) {
                call.Write(std::exchange(piece, {}));
                used_bytes = 0;
            }
            *append() = element;
            used_bytes += bytes;
        }
    };

    *piece.mutable_options() = options;
    if (study.has_single_outages()) {
        *piece.mutable_single_outages() = study.single_outages();
    }
    const v1::Network& network = study.network();
    piece.mutable_network()->set_base_mva(network.base_mva());
    add(network.buses(), [&] { return piece.mutable_network()->add_buses(); });
    add(network.branches(), [&] { return piece.mutable_network()->add_branches(); });
    add(network.generators(), [&] { return piece.mutable_network()->add_generators(); });
    add(network.loads(), [&] { return piece.mutable_network()->add_loads(); });
    add(network.links(), [&] { return piece.mutable_network()->add_links(); });
    add(network.flowgates(), [&] { return piece.mutable_network()->add_flowgates(); });
    add(study.contingencies(), [&] { return piece.add_contingencies(); });
    call.Write(std::move(piece));
}

}  // namespace grpcscreen
