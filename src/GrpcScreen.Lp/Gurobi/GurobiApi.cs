using System.Runtime.InteropServices;

namespace GrpcScreen.Lp.Gurobi;

/// <summary>The part of gurobi_c.h that we use, bound to one library. Each function returns 0 or an error code.</summary>
internal sealed unsafe class GurobiApi(nint library)
{
    public const double Infinity = 1e100;
    public const int NoLicence = 10009;
    public const int SizeLimitExceeded = 10010;

    // From version 12, GRBemptyenv is a macro over a function that also takes the caller's version.
    private readonly bool emptyEnvTakesVersion = NativeLibrary.TryGetExport(library, "GRBemptyenvinternal", out _);
    private readonly nint emptyEnv = NativeLibrary.TryGetExport(library, "GRBemptyenvinternal", out nint found)
        ? found
        : Find(library, "emptyenv");
    private readonly nint version = Find(library, "version");
    private readonly nint startEnv = Find(library, "startenv");
    private readonly nint freeEnv = Find(library, "freeenv");
    private readonly nint getErrorMsg = Find(library, "geterrormsg");
    private readonly nint setIntParam = Find(library, "setintparam");
    private readonly nint setDblParam = Find(library, "setdblparam");
    private readonly nint newModel = Find(library, "newmodel");
    private readonly nint freeModel = Find(library, "freemodel");
    private readonly nint getEnv = Find(library, "getenv");
    private readonly nint addConstrs = Find(library, "addconstrs");
    private readonly nint updateModel = Find(library, "updatemodel");
    private readonly nint setIntAttr = Find(library, "setintattr");
    private readonly nint getIntAttr = Find(library, "getintattr");
    private readonly nint setDblAttrArray = Find(library, "setdblattrarray");
    private readonly nint getDblAttrArray = Find(library, "getdblattrarray");
    private readonly nint setCallbackFunc = Find(library, "setcallbackfunc");
    private readonly nint optimize = Find(library, "optimize");
    private readonly nint reset = Find(library, "reset");
    private readonly nint terminate = Find(library, "terminate");

    public enum Status
    {
        Optimal = 2,
        Infeasible = 3,
        InfeasibleOrUnbounded = 4,
        Unbounded = 5,
        Interrupted = 11,
    }

    public int EmptyEnv(out nint environment)
    {
        nint made = 0;
        int major, minor, technical;
        ((delegate* unmanaged<int*, int*, int*, void>)version)(&major, &minor, &technical);
        int error = emptyEnvTakesVersion
            ? ((delegate* unmanaged<nint*, int, int, int, int>)emptyEnv)(&made, major, minor, technical)
            : ((delegate* unmanaged<nint*, int>)emptyEnv)(&made);
        environment = made;
        return error;
    }

    public int StartEnv(nint environment) => ((delegate* unmanaged<nint, int>)startEnv)(environment);

    public void FreeEnv(nint environment) => ((delegate* unmanaged<nint, void>)freeEnv)(environment);

    public LpBackendUnavailableException Unavailable(nint environment, int error)
    {
        string? message = environment == 0 ? null : Marshal.PtrToStringUTF8(((delegate* unmanaged<nint, nint>)getErrorMsg)(environment));
        string what = error switch
        {
            NoLicence => "Gurobi has no valid licence",
            SizeLimitExceeded => "Gurobi's licence is too small for this study",
            _ => "Gurobi cannot start",
        };
        return new LpBackendUnavailableException($"{what} (error {error}): {message?.ReplaceLineEndings(" ").Trim()}");
    }

    // Names are u8 literals, which the compiler ends with the zero that C expects.
    public int SetParam(nint environment, ReadOnlySpan<byte> name, int value)
    {
        fixed (byte* text = name)
        {
            return ((delegate* unmanaged<nint, byte*, int, int>)setIntParam)(environment, text, value);
        }
    }

    public int SetParam(nint environment, ReadOnlySpan<byte> name, double value)
    {
        fixed (byte* text = name)
        {
            return ((delegate* unmanaged<nint, byte*, double, int>)setDblParam)(environment, text, value);
        }
    }

    public int NewModel(nint environment, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, out nint model)
    {
        nint made = 0;
        fixed (double* low = lower, high = upper)
        {
            int error = ((delegate* unmanaged<nint, nint*, byte*, int, double*, double*, double*, byte*, byte**, int>)newModel)(
                environment, &made, null, lower.Length, null, low, high, null, null);
            model = made;
            return error;
        }
    }

    public int FreeModel(nint model) => ((delegate* unmanaged<nint, int>)freeModel)(model);

    public nint GetEnv(nint model) => ((delegate* unmanaged<nint, nint>)getEnv)(model);

    public int AddConstrs(nint model, RowBatch rows, ReadOnlySpan<byte> senses, ReadOnlySpan<double> limits)
    {
        fixed (int* starts = rows.Starts, columns = rows.Columns)
        fixed (double* values = rows.Values, rightSides = limits)
        fixed (byte* sense = senses)
        {
            return ((delegate* unmanaged<nint, int, int, int*, int*, double*, byte*, double*, byte**, int>)addConstrs)(
                model, rows.Count, rows.Values.Length, starts, columns, values, sense, rightSides, null);
        }
    }

    public int UpdateModel(nint model) => ((delegate* unmanaged<nint, int>)updateModel)(model);

    public int SetAttr(nint model, ReadOnlySpan<byte> name, int value)
    {
        fixed (byte* text = name)
        {
            return ((delegate* unmanaged<nint, byte*, int, int>)setIntAttr)(model, text, value);
        }
    }

    public int GetAttr(nint model, ReadOnlySpan<byte> name, out int value)
    {
        fixed (byte* text = name)
        fixed (int* result = &value)
        {
            return ((delegate* unmanaged<nint, byte*, int*, int>)getIntAttr)(model, text, result);
        }
    }

    public int SetAttr(nint model, ReadOnlySpan<byte> name, int first, ReadOnlySpan<double> values) =>
        AccessArray(setDblAttrArray, model, name, first, values);

    public int GetAttr(nint model, ReadOnlySpan<byte> name, Span<double> values) => AccessArray(getDblAttrArray, model, name, 0, values);

    public int SetCallback(nint model, delegate* unmanaged<nint, nint, int, nint, int> callback, nint userData) =>
        ((delegate* unmanaged<nint, delegate* unmanaged<nint, nint, int, nint, int>, nint, int>)setCallbackFunc)(model, callback, userData);

    public int Optimize(nint model) => ((delegate* unmanaged<nint, int>)optimize)(model);

    public int Reset(nint model) => ((delegate* unmanaged<nint, int, int>)reset)(model, 0);

    public void Terminate(nint model) => ((delegate* unmanaged<nint, void>)terminate)(model);

    private static nint Find(nint library, string name) => NativeLibrary.GetExport(library, "GRB" + name);

    private static int AccessArray(nint function, nint model, ReadOnlySpan<byte> name, int first, ReadOnlySpan<double> values)
    {
        fixed (byte* text = name)
        fixed (double* array = values)
        {
            return values.IsEmpty
                ? 0
                : ((delegate* unmanaged<nint, byte*, int, int, double*, int>)function)(model, text, first, values.Length, array);
        }
    }
}
