using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Google.Protobuf.Collections;
using GrpcScreen.V1;

namespace GrpcScreen.Formats.Output.Json;

/// <summary>
/// Protobuf's JSON for a ScreenResponse, without the reflection that JsonFormatter must load first and then use for every field.
/// A test fills every field of the contract and holds the two against each other.
/// </summary>
internal sealed class ResponseJson : IDisposable
{
    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Utf8JsonWriter json;
    private readonly TextWriter output;

    public ResponseJson(TextWriter output)
    {
        this.output = output;
        json = new Utf8JsonWriter(buffer);
    }

    public void WriteLine(ScreenResponse response)
    {
        json.WriteStartObject();
        Text("period"u8, response.Period);
        Message("warning"u8, response.Warning, Fields);
        Message("constraints"u8, response.Constraints, batch => List("constraints"u8, batch.Constraints, Fields));
        Message("flowBounds"u8, response.FlowBounds, batch => List("branches"u8, batch.Branches, Fields));
        Message("summary"u8, response.Summary, Fields);
        json.WriteEndObject();
        json.Flush();
        output.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
        buffer.ResetWrittenCount();
        json.Reset();
    }

    public void Dispose() => json.Dispose();

    private void Fields(Warning warning)
    {
        Text("code"u8, warning.Code);
        Text("message"u8, warning.Message);
    }

    private void Fields(Constraint constraint)
    {
        if (constraint.MonitoredCase != Constraint.MonitoredOneofCase.None)
        {
            var (kind, id) = constraint.Monitored();
            json.WriteString(kind, id);
        }

        Text("contingency"u8, constraint.Contingency);
        Text("side"u8, constraint.Side switch { Side.Upper => "SIDE_UPPER", Side.Lower => "SIDE_LOWER", _ => "" });
        Message("inequality"u8, constraint.Inequality, Fields);
        Message("injectionForm"u8, constraint.InjectionForm, Fields);
        Message("witness"u8, constraint.Witness, Fields);
    }

    private void Fields(Inequality inequality)
    {
        List("terms"u8, inequality.Terms, Fields);
        Number("upperBound"u8, inequality.UpperBound);
    }

    private void Fields(Term term)
    {
        json.WriteString(term.HasPhaseShifter ? "phaseShifter" : term.Kind(), term.Id());
        Number("coefficient"u8, term.Coefficient);
    }

    private void Fields(Dispatch dispatch)
    {
        Text("id"u8, dispatch.Id);
        List("generators"u8, dispatch.Generators, Fields);
        List("loads"u8, dispatch.Loads, Fields);
        List("links"u8, dispatch.Links, Fields);
        List("phaseShifters"u8, dispatch.PhaseShifters, Fields);
    }

    private void Fields(Setpoint setpoint)
    {
        Text("id"u8, setpoint.Id);
        Number("value"u8, setpoint.Value);
    }

    private void Fields(Bound bound)
    {
        Text("id"u8, bound.Id);
        Number("minMw"u8, bound.MinMw);
        Number("maxMw"u8, bound.MaxMw);
    }

    private void Fields(Summary summary)
    {
        Text("outcome"u8, summary.Outcome switch
        {
            Outcome.Minimal => "OUTCOME_MINIMAL",
            Outcome.Sufficient => "OUTCOME_SUFFICIENT",
            Outcome.Infeasible => "OUTCOME_INFEASIBLE",
            _ => "",
        });
        Int64("total"u8, summary.Total);
        Int64("kept"u8, summary.Kept);
        List("stages"u8, summary.Stages, Fields);
        List("shortfalls"u8, summary.Shortfalls, Fields);
    }

    private void Fields(Stage stage)
    {
        Text("name"u8, stage.Name);
        Int64("remaining"u8, stage.Remaining);
        Int64("lpSolves"u8, stage.LpSolves);
        if (stage.Elapsed is { } elapsed)
        {
            Text("elapsed"u8, $"{elapsed.Seconds.ToString(CultureInfo.InvariantCulture)}.{elapsed.Nanos.ToString("D9", CultureInfo.InvariantCulture)}s");
        }
    }

    private void Fields(Violation violation)
    {
        Message("constraint"u8, violation.Constraint, Fields);
        Number("excessMw"u8, violation.ExcessMw);
    }

    private void Message<T>(ReadOnlySpan<byte> name, T? message, Action<T> fields)
        where T : class
    {
        if (message is not null)
        {
            json.WriteStartObject(name);
            fields(message);
            json.WriteEndObject();
        }
    }

    private void List<T>(ReadOnlySpan<byte> name, RepeatedField<T> messages, Action<T> fields)
    {
        if (messages.Count == 0)
        {
            return;
        }

        json.WriteStartArray(name);
        for (int i = 0; i < messages.Count; i++)
        {
            json.WriteStartObject();
            fields(messages[i]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void Text(ReadOnlySpan<byte> name, string value)
    {
        if (value.Length > 0)
        {
            json.WriteString(name, value);
        }
    }

    private void Int64(ReadOnlySpan<byte> name, long value) => Text(name, value == 0 ? "" : value.ToString(CultureInfo.InvariantCulture));

    private void Number(ReadOnlySpan<byte> name, double value)
    {
        if (!double.IsFinite(value))
        {
            json.WriteString(name, value.ToString(CultureInfo.InvariantCulture));
        }
        else if (value != 0)
        {
            json.WriteNumber(name, value);
        }
    }
}
