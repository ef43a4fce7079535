namespace GrpcScreen.Engine.Tests.Oracle;

/// <summary>slopes . x + constant. As a constraint it means "at most 0".</summary>
internal sealed record Affine(double[] Slopes, double Constant)
{
    public static Affine Zero(int size) => new(new double[size], 0);

    public static Affine Variable(int size, int position)
    {
        var unit = Zero(size);
        unit.Slopes[position] = 1;
        return unit;
    }

    public static Affine operator +(Affine left, Affine right) => left.Plus(1, right);

    public static Affine operator -(Affine left, Affine right) => left.Plus(-1, right);

    public static Affine operator +(Affine left, double right) => left with { Constant = left.Constant + right };

    public static Affine operator -(Affine left, double right) => left + -right;

    public static Affine operator *(double factor, Affine right) => Zero(right.Slopes.Length).Plus(factor, right);

    public double At(double[] point)
    {
        double sum = Constant;
        for (int i = 0; i < Slopes.Length; i++)
        {
            sum += Slopes[i] * point[i];
        }

        return sum;
    }

    private Affine Plus(double factor, Affine other)
    {
        double[] slopes = new double[Slopes.Length];
        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] = Slopes[i] + (factor * other.Slopes[i]);
        }

        return new Affine(slopes, Constant + (factor * other.Constant));
    }
}
