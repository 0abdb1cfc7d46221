namespace ReliableFW.Nano;

/// <summary>
/// A drifting plant's restoration step: the move straight away from its near limits. Stations age, and those along a limit say
/// nothing of the slope across it. So this step is tried in every round, and taken while part of it still passes.
/// </summary>
internal static class RestorationStep
{
    /// <summary>False, with the move spoilt, if no limit is near.</summary>
    public static bool Aim(PlantSpec plant, LocalModel model, float[] move)
    {
        bool anyNear = false;
        Scalar.Clear(move);
        // Each limit in turn is met by the shortest further move: a near one by gaining slack, any other by keeping half.
        for (int pass = 0; pass < CurvedTuning.RestorationPasses; pass++)
        {
            for (int i = 0; i < plant.Channels; i++)
            {
                if (model.IsLimited(i))
                {
                    float slack = model.Slack(i, 0),
                        reserve = model.Reserves![i],
                        room = Scalar.Min(slack, model.Rooms[i]),
                        regained = CurvedTuning.RestorationGain * Scalar.Max(room, CurvedTuning.PressedReserves * reserve) - room;
                    bool near = room < CurvedTuning.NearReserves * reserve;
                    anyNear |= near;
                    Regain(plant, model, i, near ? slack + regained + Level(plant, model, i) : slack / 2, move);
                }
            }
        }

        return anyNear;
    }

    // What rounding to the actuators' levels could take back.
    private static float Level(PlantSpec plant, LocalModel model, int channel)
    {
        float change = 0;
        for (int j = 0; j < plant.Inputs; j++)
        {
            change += plant.Input(j).SnapError * Scalar.Abs(model.Quadratics[channel][model.Basis.Products + j]);
        }

        return change;
    }

    private static void Regain(PlantSpec plant, LocalModel model, int channel, float wanted, float[] move)
    {
        float below = model.SlacksBelow[channel],
            above = model.SlacksAbove[channel],
            change = model.Rate(channel, move);
        wanted = below == 0 || above == 0 ? wanted : Scalar.Min(wanted, (below + above) / 2);
        float rise =
            below != 0 && below + change < wanted ? wanted - below - change
            : above != 0 && above - change < wanted ? above - change - wanted
            : 0;

        // An input at the end of its range cannot help.
        float[] quadratic = model.Quadratics[channel];
        float steepest = Scalar.Max(model.Steepest(channel), Scalar.Tiny),
            squares = 0;
        for (int j = 0; rise != 0 && j < plant.Inputs; j++)
        {
            float slope = quadratic[model.Basis.Products + j] / steepest,
                place = model.Centre[j] + move[j] - plant.Input(j).Lowest;
            squares += (0 < rise * slope ? place < 1 : 0 < place) ? slope * slope : 0;
        }

        for (int j = 0; Scalar.Tiny < squares && j < plant.Inputs; j++)
        {
            move[j] += Scalar.Clamp(rise / steepest * (quadratic[model.Basis.Products + j] / steepest) / squares, -1, 1);
        }

        plant.KeepInRange(model.Centre, move);
    }
}
