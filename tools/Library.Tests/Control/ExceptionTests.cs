using ReliableFW.Nano;
using Rfw.Campaigns;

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

    private sealed class Exhausted(Strategy usual) : WrappedStrategy(usual)
    {
        private int _rounds;

        public override void Brief()
        {
            base.Brief();
            if (++_rounds == 8)
            {
                throw new InsufficientMemoryException();
            }
        }
    }
}
