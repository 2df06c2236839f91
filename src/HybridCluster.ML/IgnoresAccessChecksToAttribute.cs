namespace System.Runtime.CompilerServices;

/// <summary>Lets this assembly use another's internals. The runtime knows it by name, but does not define it.</summary>
[AttributeUsage(AttributeTargets.Assembly)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName => assemblyName;
}
