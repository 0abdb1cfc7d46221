using System.Reflection;
using ReliableFW.Nano;

namespace Tests;

public class FingerprintTests
{
    [Fact]
    public void EveryNumberInTheSettingsChangesIt()
    {
        Settings settings = new([new("x", 0, 1, 0.5f, 0.1f)], [new("y", 0.1f)]) { Limits = [new("z", null)] };
        int before = Fingerprint.Of(settings);
        foreach (object part in new object[] { settings, settings.Inputs[0], settings.Sensors[0], settings.Limits[0] })
        {
            foreach (FieldInfo field in part.GetType().GetFields(BindingFlags.Public | BindingFlags.Instance))
            {
                object was = field.GetValue(part),
                    other =
                        field.FieldType == typeof(float[]) ? new float[] { 7 }
                        : field.FieldType == typeof(bool) ? true
                        : field.FieldType.IsEnum ? Enum.ToObject(field.FieldType, 2)
                        : field.FieldType.IsPrimitive ? Convert.ChangeType(7, field.FieldType, null)
                        : null;
                field.SetValue(part, other ?? was);
                Assert.True(other == null == (Fingerprint.Of(settings) == before), field.Name);
                field.SetValue(part, was);
            }
        }
    }
}
