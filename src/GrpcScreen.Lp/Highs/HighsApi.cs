using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace GrpcScreen.Lp.Highs;

/// <summary>The part of highs_c_api.h that we use.</summary>
internal static unsafe partial class HighsApi
{
    public const string Library = "highs";
    public const int Error = -1;
    public const int Maximise = -1;
    public const int SimplexInterruptCallback = 1;

    public enum ModelStatus
    {
        Optimal = 7,
        Infeasible = 8,
        Unbounded = 10,
        Interrupted = 17,
    }

    [LibraryImport(Library)]
    public static partial Instance Highs_create();

    [LibraryImport(Library)]
    public static partial int Highs_getSizeofHighsInt(Instance highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setBoolOptionValue(Instance highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setIntOptionValue(Instance highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setDoubleOptionValue(Instance highs, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setStringOptionValue(Instance highs, string name, string value);

    [LibraryImport(Library)]
    public static partial int Highs_setCallback(
        Instance highs, delegate* unmanaged<int, byte*, void*, int*, int*, void> callback, int* userData);

    [LibraryImport(Library)]
    public static partial int Highs_startCallback(Instance highs, int type);

    [LibraryImport(Library)]
    public static partial int Highs_addVars(Instance highs, int count, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper);

    [LibraryImport(Library)]
    public static partial int Highs_addRows(
        Instance highs, int count, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entries, ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    public static partial int Highs_changeRowBounds(Instance highs, int row, double lower, double upper);

    [LibraryImport(Library)]
    public static partial int Highs_changeObjectiveSense(Instance highs, int sense);

    [LibraryImport(Library)]
    public static partial int Highs_changeColsCostByRange(Instance highs, int first, int last, ReadOnlySpan<double> cost);

    [LibraryImport(Library)]
    public static partial int Highs_run(Instance highs);

    [LibraryImport(Library)]
    public static partial int Highs_clearSolver(Instance highs);

    [LibraryImport(Library)]
    public static partial ModelStatus Highs_getModelStatus(Instance highs);

    [LibraryImport(Library)]
    public static partial int Highs_getSolution(
        Instance highs, Span<double> columnValues, double* columnDuals, double* rowValues, Span<double> rowDuals);

    [LibraryImport(Library)]
    private static partial void Highs_destroy(nint highs);

    internal sealed class Instance() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
    {
        protected override bool ReleaseHandle()
        {
            Highs_destroy(handle);
            return true;
        }
    }
}
