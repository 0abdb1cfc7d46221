using OxyPlot;
using OxyPlot.Series;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Reports;

/// <summary>The path of two inputs over the cost's contours, with the estimated and true limits. The other inputs keep their last values.</summary>
internal sealed class PathChart
{
    private const int Grid = 61;

    // How far from its position a local fit is drawn, as a share of the chart.
    private const double Reach = 0.08;
    private const int MostLocalFits = 24;

    private readonly PlantView _view;
    private readonly (int X, int Y) _pair;
    private readonly double[] _slice;
    private readonly double[] _xs;
    private readonly double[] _ys;
    private readonly PlotModel _chart;

    // A truth that changes is drawn as it was at the last position.
    private readonly double _seconds;

    private PathChart(RunRecording recording, PositionMessage[] path, (int X, int Y) pair, string title)
    {
        (PlantView view, PositionMessage? tuned) = (recording.View, recording.LastStep);
        (_view, _pair) = (view, pair);
        _slice = (tuned?.Position.Length == path[^1].Position.Length ? tuned : path[^1]).Position;
        _seconds = recording.PlantSecondsAt(path[^1]);
        (_xs, _ys) = (InputSpan.Grid(view, path, pair.X, Grid), InputSpan.Grid(view, path, pair.Y, Grid));
        _chart = Charts.Create(title, InputSpan.Axis(view, pair.X, _xs), InputSpan.Axis(view, pair.Y, _ys));
    }

    public static PlotModel Draw(RunRecording recording, Plant? plant, (int X, int Y) pair, string title = "Path")
    {
        PositionMessage[] path =
        [
            .. recording.Positions.Items.Where(p => p.Position.Length == recording.View.Arrival!.Position.Length),
        ];
        var drawing = new PathChart(recording, path, pair, title);
        drawing.AddContours(plant?.Objective ?? recording.Objective());
        if (plant != null)
        {
            drawing.AddTrueLimits(plant);
        }

        if (recording.View.FitsAreLocal)
        {
            drawing.AddLocalEstimates(recording.Fits.Items);
        }
        else
        {
            drawing.AddEstimates(recording.Fits.Items);
        }

        drawing.AddPath(path);
        return drawing._chart;
    }

    private void AddPath(PositionMessage[] path)
    {
        (double, double) Point(PositionMessage p) => (p.Position[_pair.X], p.Position[_pair.Y]);

        // Only the moves themselves were tested. A line from step to step, past the probes, could cut across a curved limit.
        if (_view.FitsAreLocal)
        {
            _chart
                .AddLine("moves", Charts.Palette[1], path.Where(p => p.Kind != MoveKind.Fallback).Select(Point))
                .StrokeThickness = 0.8;
        }

        _chart.AddPositions(path, Point, p => p.OnPath).LineStyle = _view.FitsAreLocal ? LineStyle.None : LineStyle.Solid;
    }

    private double[,] Sample(Func<double[], double> field)
    {
        double[,] values = new double[Grid, Grid];
        double[] position = [.. _slice];
        for (int at = 0; at < Grid * Grid; at++)
        {
            (position[_pair.X], position[_pair.Y]) = (_xs[at / Grid], _ys[at % Grid]);
            values[at / Grid, at % Grid] = field(position) is var value && double.IsFinite(value) ? value : double.NaN;
        }

        return values;
    }

    private void AddLevels(
        double[,] values,
        IEnumerable<double> levels,
        OxyColor colour,
        double thickness,
        LineStyle style,
        bool labelled = false
    )
    {
        double[] finite = [.. levels.Where(double.IsFinite).Distinct().Order()];
        if (finite.Length > 0)
        {
            _chart.Series.Add(
                new ContourSeries
                {
                    ColumnCoordinates = _xs,
                    RowCoordinates = _ys,
                    Data = values,
                    ContourLevels = finite,
                    Color = colour,
                    StrokeThickness = thickness,
                    LineStyle = style,
                    TextColor = colour,
                    FontSize = 10,

                    // OxyPlot labels no contour without a step, even when the levels are given.
                    ContourLevelStep = labelled ? 1 : double.NaN,
                    LabelBackground = OxyColors.White,
                    LabelFormatString = "G3",
                }
            );
        }
    }

    // Levels at even quantiles stay readable beside a pole.
    private void AddContours(Formula? objective)
    {
        if (objective != null)
        {
            double[,] values = Sample(position => objective.At(position, time: _seconds));
            double[] sorted = [.. values.Cast<double>().Where(double.IsFinite).Order()];
            AddLevels(
                values,
                Enumerable.Range(1, sorted.Length == 0 ? 0 : 9).Select(k => sorted[k * sorted.Length / 10]),
                OxyColor.Parse("#B0B0B0"),
                0.8,
                LineStyle.Solid,
                labelled: true
            );
        }
    }

    private void AddTrueLimits(Plant plant)
    {
        (Formula? Formula, float Min, float Max)[] limits =
        [
            .. plant.Truth.Zip(plant.Settings.Sensors, (truth, sensor) => (truth, sensor.Min, sensor.Max)),
            .. plant.LimitFormulas.Zip(plant.Settings.Limits, (formula, limit) => (formula, limit.Min, limit.Max)),
        ];
        bool any = false;
        foreach ((Formula? formula, float min, float max) in limits)
        {
            double[] levels = [.. new double[] { min, max }.Where(level => Math.Abs(level) < 1e38)];
            if (formula != null && levels.Length > 0)
            {
                any = true;
                AddLevels(Sample(position => formula.At(position, time: _seconds)), levels, OxyColors.Black, 2, LineStyle.Solid);
            }
        }

        _chart.AddLine(any ? "true limits" : null, OxyColors.Black, []);
    }

    private void AddLocalEstimates(FitSnapshot[] fits)
    {
        bool InSlice(double x, int j) =>
            j == _pair.X || j == _pair.Y || Math.Abs(x - _slice[j]) <= Reach * (_view.Inputs[j]?.Max - _view.Inputs[j]?.Min);
        var pieces = (
            from fit in fits
            where fit.Position.Length == _slice.Length && fit.Position.Select(InSlice).All(near => near)
            from limit in fit.Limits
            where limit.Slopes.Length == _slice.Length
            from beyond in new[] { limit.AboveMin, -limit.BelowMax }
            select Piece(fit.Position, limit.Slopes, beyond) into piece
            where piece != null
            select piece
        ).ToList();
        foreach (var some in pieces.Chunk((pieces.Count / MostLocalFits) + 1))
        {
            _chart.AddLine(null, Charts.Orange, some[^1]);
        }

        _chart.AddLine(pieces.Count > 0 ? "local fits" : null, Charts.Orange, []);
    }

    // The part within reach of the line on which a plane, that is `height` at the position, is 0. Null if there is none.
    private (double X, double Y)[]? Piece(double[] position, double[] slopes, double height)
    {
        double width = _xs[^1] - _xs[0],
            depth = _ys[^1] - _ys[0];
        height += slopes.Select((slope, j) => j == _pair.X || j == _pair.Y ? 0 : slope * (_slice[j] - position[j])).Sum();
        double steepness = double.Hypot(slopes[_pair.X] * width, slopes[_pair.Y] * depth),
            across = slopes[_pair.X] * width / steepness,
            up = slopes[_pair.Y] * depth / steepness,
            distance = -height / steepness,
            half = Math.Sqrt((Reach * Reach) - (distance * distance));
        (double, double) End(double along) =>
            (
                position[_pair.X] + (width * ((distance * across) - (along * up))),
                position[_pair.Y] + (depth * ((distance * up) + (along * across)))
            );
        return half > 0 ? [End(-half), End(half)] : null;
    }

    // Three fits, about evenly spaced in the logarithm of the readings.
    private void AddEstimates(FitSnapshot[] fits)
    {
        if (fits.Length == 0 || !_view.Described)
        {
            return;
        }

        FitSnapshot first = fits[fits.Length / 6],
            middle = fits.First(fit => fit.Readings >= Math.Sqrt((double)first.Readings * fits[^1].Readings) || fit == fits[^1]);
        foreach (
            (FitSnapshot fit, OxyColor colour) in new[]
            {
                (first, OxyColor.Parse("#F0C987")),
                (middle, Charts.Orange),
                (fits[^1], Charts.Red),
            }.DistinctBy(pick => pick.Item1.Readings)
        )
        {
            _chart.AddLine($"fit at {Text.Count(fit.Readings)} readings", colour, [], LineStyle.Dash);
            foreach (
                LimitMessage limit in fit.Limits.Where(limit =>
                    limit.Slopes.Length == _slice.Length && _view.Sensors[limit.Index] != null
                )
            )
            {
                double Fitted(double[] position) =>
                    limit.AtStart
                    + position.Select((x, j) => limit.Slopes[j] * (x - (_view.Inputs[j]?.Start ?? double.NaN))).Sum();
                AddLevels(
                    Sample(Fitted),
                    [_view.Sensors[limit.Index]!.Min, _view.Sensors[limit.Index]!.Max],
                    colour,
                    1.5,
                    LineStyle.Dash
                );
            }
        }
    }
}
