// Sends a network once, then a period for each line "ID LOAD_SCALE" as it arrives on standard input.
// Meanwhile a second thread prints each period's constraints as they come back.

#include <cstdlib>
#include <iostream>
#include <sstream>
#include <thread>

#include "grpcscreen/client.h"

namespace v1 = grpcscreen::v1;

namespace {

v1::Period AtLoadLevel(const v1::Network& network, const std::string& line) {
    std::istringstream words(line);
    std::string id, surplus;
    double scale = 0;
    if (!(words >> id >> scale) || words >> surplus) {
        throw std::invalid_argument("Expected \"ID LOAD_SCALE\", not \"" + line + "\".");
    }
    v1::Period period;
    period.set_id(id);
    for (const v1::Load& load : network.loads()) {
        if (!load.certain()) {
            v1::Bound* bound = period.add_loads();
            bound->set_id(load.id());
            bound->set_min_mw(scale * load.demand_mw());
            bound->set_max_mw(scale * load.demand_mw());
        }
    }
    return period;
}

void Print(const std::vector<v1::Warning>& warnings) {
    for (const v1::Warning& warning : warnings) {
        std::cerr << "warning: " << warning.message() << '\n';
    }
}

// A market engine would add each constraint's inequality() to its solver here.
void Print(const grpcscreen::PeriodResult& period) {
    Print(period.warnings);
    for (const v1::Constraint& constraint : period.constraints) {
        std::cout << "  " << constraint.branch() << constraint.flowgate() << (constraint.side() == v1::SIDE_UPPER ? " upper " : " lower ")
                  << (constraint.contingency().empty() ? "base" : constraint.contingency()) << '\n';
    }
    std::cout << period.id << ": " << period.summary.kept() << " of " << period.summary.total() << " kept, "
              << v1::Outcome_Name(period.summary.outcome()) << std::endl;
}

// The other thread may be waiting for a line of input, which nothing can interrupt.
[[noreturn]] void Fail(const std::exception& error) {
    std::cerr << "error: " << error.what() << std::endl;
    std::_Exit(1);
}

}  // namespace

int main(int count, char** arguments) try {
    if (count != 3) {
        std::cerr << "Usage: rolling_periods SERVER_URL CASE < lines of \"ID LOAD_SCALE\"\n";
        return 2;
    }
    const grpcscreen::Client client{grpcscreen::Endpoint(arguments[1])};
    grpcscreen::ImportedStudy study = client.Import({{v1::FILE_ROLE_CASE, arguments[2]}});
    Print(study.warnings);
    study.request.clear_periods();

    grpcscreen::ScreenStream stream = client.OpenScreen(study.request);
    std::thread reader([&] {
        try {
            while (const auto period = stream.Next()) {
                Print(*period);
            }
        } catch (const grpcscreen::Error& error) {
            Fail(error);
        }
    });
    try {
        std::cin.tie(nullptr);
        for (std::string line; std::getline(std::cin >> std::ws, line);) {
            stream.Send(AtLoadLevel(study.request.network(), line));
        }
    } catch (const std::invalid_argument& error) {
        Fail(error);
    }
    stream.Close();
    reader.join();
    return 0;
} catch (const grpcscreen::Error& error) {
    Fail(error);
}
