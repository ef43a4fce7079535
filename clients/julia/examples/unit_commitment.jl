# A day's commitment in JuMP, secured by one screening. It has not been run.
# It needs JuMP and HiGHS, and `grpcscreen serve` on its default port.

using GrpcScreen, JuMP
using GrpcScreen: V1
import HiGHS

examples = normpath(@__DIR__, "..", "..", "..", "examples")
server = Server()
study = load_study(server, joinpath(examples, "synthetic.m"); load_profile = joinpath(examples, "synthetic-profile.csv"))
results = screen(server, study; shift_factors = true)

units = Dict(unit.id => unit for unit in study.network.generators)
ids, hours = sort(collect(keys(units))), 1:length(study.periods)
forecasts = Dict(load.id => load.demand_mw for load in study.network.loads)
loads = [merge(forecasts, Dict(bound.id => bound.min_mw for bound in period.loads)) for period in study.periods]

model = Model(HiGHS.Optimizer)
set_attribute(model, "mip_rel_gap", 1e-3)
set_time_limit_sec(model, 300.0)
@variable(model, output[ids, hours] >= 0)
@variable(model, on[ids, hours], Bin)
@variable(model, 0 <= started[ids, hours] <= 1)
@constraint(model, [g in ids, t in hours], output[g, t] <= units[g].max_mw * on[g, t])
@constraint(model, [g in ids, t in hours], output[g, t] >= units[g].min_mw * on[g, t])
@constraint(model, [g in ids, t in hours[2:end]], started[g, t] >= on[g, t] - on[g, t-1])
@constraint(model, [t in hours], sum(output[g, t] for g in ids) == sum(values(loads[t])))
# Made-up costs: a larger unit is cheaper to run and dearer to start.
@objective(model, Min, sum((10 + 3000 / units[g].max_mw) * output[g, t] + 20 * units[g].max_mw * started[g, t] for g in ids, t in hours))

for t in hours
    outputs = Dict(g => output[g, t] for g in ids)
    for row in (constraint.injection_form for constraint in results[t].constraints)
        flow = left_side(row; generator = outputs, load = loads[t])
        @constraint(model, flow <= row.upper_bound)
    end
end

optimize!(model)
primal_status(model) == FEASIBLE_POINT || error("No schedule: $(termination_status(model))")

setpoints(pairs) = [V1.Setpoint(; id, value = mw) for (id, mw) in pairs]
checks = map(hours) do t
    generators = setpoints(g => value(output[g, t]) for g in ids)
    V1.Check(; dispatch = V1.Dispatch(; id = study.periods[t].id, generators, loads = setpoints(loads[t])))
end
println("cost: ", objective_value(model))
println("security rows: ", sum(result -> length(result.constraints), results))
println("violations: ", sum(answer -> answer.violation_count, check_dispatch(server, study, checks)))
