using ReliableFW.Nano;

namespace Tests;

public class ExceptionTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void OnlyTheModelsOwnExceptionIsAFailedModel(float curvature)
    {
        Settings settings = HealthyPlantTests.Heater(0.3f, curvature: curvature);
        ScenarioRig model = new(settings, 1) { Truth = (x, _) => HealthyPlantTests.Affine(x), Wanted = null },
            library = new(settings, 1, (usual, _, _) => new Exhausted(usual)) { Truth = model.Truth };
        Assert.Equal(Fault.ModelFailed, model.Run(600).Controller.Fault);
        Assert.Equal(Fault.Internal, library.Run(600).Controller.Fault);
    }

    private sealed class Exhausted(Strategy usual) : Strategy
    {
        private int _rounds;

        public override Evidence Evidence => usual.Evidence;

        public override Planner StartUp => usual.StartUp;

        public override Planner Planner => usual.Planner;

        public override void Brief()
        {
            usual.Brief();
            if (++_rounds == 8)
            {
                throw new InsufficientMemoryException();
            }
        }
    }
}
