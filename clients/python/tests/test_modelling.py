"""Constraints in a PuLP model solved by CBC, and the CheckDispatch loop."""

import pulp
import pytest

import grpcscreen
from grpcscreen import Dispatch, Rating
from support import three_bus


class Dispatcher:
    """Meets 150 MW on the three buses, where generator 1 is the cheaper. Security holds it to 110 MW."""

    def __init__(self, penalty=None):
        self.problem, self.penalty = pulp.LpProblem(), penalty
        self.output = {g: pulp.LpVariable(f"p{g}", 0, 200) for g in (1, 2)}
        p1, p2 = self.output.values()
        self.flow = {1: (p1 - p2) / 3, 2: (2 * p1 + p2) / 3, 3: (p1 + 2 * p2) / 3}
        self.problem += 10 * p1 + 20 * p2
        self.problem += p1 + p2 == 150

    def add_row(self, row):
        if self.penalty is not None:
            excess = pulp.LpVariable(f"excess{len(self.problem.constraints)}", 0)
            self.problem.objective += self.penalty * excess
            row = row - excess
        self.problem.addConstraint(row)

    def add(self, constraints):
        constraints.add_to(self.add_row, generators=self.output, branches=self.flow)

    def solve(self):
        assert self.problem.solve(pulp.COIN_CMD(msg=False, timeLimit=60)) == pulp.LpStatusOptimal
        return Dispatch({g: variable.value() for g, variable in self.output.items()})


@pytest.fixture(scope="module")
def period(client):
    return client.screen(three_bus(periods=False), shift_factors=True)[""]


@pytest.mark.parametrize("variables", [
    lambda model: {"branches": model.flow},
    lambda model: {"branches": lambda name: model.flow[int(name)]},
    lambda model: {"generators": model.output},
    lambda model: {"generators": model.output, "loads": {"1": 150}},
], ids=["flows", "function", "injections", "numbers"])
def test_one_call_secures_a_model(period, variables):
    model = Dispatcher()
    assert len(period.add_to(model.problem.addConstraint, **variables(model))) == 2
    assert model.solve().generators == pytest.approx({1: 110, 2: 40})


def test_a_missing_variable_is_an_error_and_adds_nothing(client, period):
    model, added = Dispatcher(), []
    with pytest.raises(ValueError, match="no variable for branch '2'"):
        period.add_to(added.append, branches={1: model.flow[1]})
    with pytest.raises(ValueError, match="shift_factors=True"):
        client.screen(three_bus())["peak"].add_to(added.append, generators=model.output)
    with pytest.raises(TypeError, match="must map ids"):
        period.add_to(added.append, generators=list(model.output.values()))
    with pytest.raises(ValueError, match="fixed values alone exceed, by 10 MW"):
        period.add_to(added.append, generators={1: 120, 2: 30})
    assert not added


def test_check_lists_the_worst_first(address):
    result = grpcscreen.check(three_bus(), Dispatch({1: 150}), server=address, max_violations=1)
    assert (result.period, result.secure, result.violation_count) == ("peak", False, 2)
    assert [(each.constraint.contingency, each.excess_mw) for each in result.violations] == [("line-1-out", pytest.approx(40))]


def test_check_uses_the_loads_and_ratings_of_the_period(client):
    study = three_bus()
    study.add_period("derated", loads={1: 60}, ratings={2: Rating(25, 110)})
    with client.checker(study) as checker:
        (violation,) = checker.check(Dispatch({1: 30, 2: 30}, period="derated")).violations
        assert (violation.constraint.monitored, violation.excess_mw) == ("2", pytest.approx(5))
        with pytest.raises(ValueError, match="not one of the study's"):
            checker.check(Dispatch({1: 30, 2: 30}))
        with pytest.raises(ValueError, match="no dispatch for period 'derated'"):
            checker.enforce(lambda: Dispatch({1: 75, 2: 75}, period="peak"), print)
        with pytest.raises(grpcscreen.InvalidInputError, match="90 MW less"):
            checker.check(Dispatch({1: 30, 2: 30}, period="peak"))


def test_the_loop_secures_a_model_with_hard_limits(client):
    model = Dispatcher()
    with client.checker(three_bus()) as checker:
        outcome = checker.enforce(model.solve, model.add)
    assert (outcome.solves, outcome.added, outcome.checks[0].secure) == (2, 2, True)
    assert model.output[1].value() == pytest.approx(110)


@pytest.mark.parametrize("penalty, p1, exceeded", [(1, 150, 2), (8, 120, 1), (1000, 110, 0)])
def test_the_loop_adds_what_soft_limits_bring_back_into_play(client, period, penalty, p1, exceeded):
    # Generator 1 saves 10 a MW. Past 110 MW it pays the penalty, and past 120 MW two thirds more, on a row that screening dropped.
    model = Dispatcher(penalty)
    model.add(period)
    with client.checker(three_bus(periods=False)) as checker:
        outcome = checker.enforce(model.solve, model.add, present=[period])
    assert model.output[1].value() == pytest.approx(p1)
    assert (outcome.added, outcome.checks[0].violation_count) == (int(penalty < 10), exceeded)


def test_the_loop_says_when_it_has_not_finished(client):
    model = Dispatcher()
    with client.checker(three_bus()) as checker, pytest.raises(grpcscreen.NotConvergedError):
        checker.enforce(model.solve, model.add, max_solves=1)
