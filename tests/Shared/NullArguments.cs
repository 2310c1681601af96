using System.Linq.Expressions;
using System.Reflection;

namespace Filum.Testing;

/// <summary>Calls a library's whole public surface with null, one argument at a time.</summary>
internal static class NullArguments
{
    private const BindingFlags Public =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>
    /// Fails unless each public method, constructor and setter throws an <see cref="ArgumentNullException"/> that names
    /// the parameter, for each reference that is not declared nullable.
    /// </summary>
    /// <param name="assembly">The library.</param>
    /// <param name="examples">
    /// The objects to call methods on, and to pass for the other parameters. The first that fits is taken. Generic
    /// types and methods are tried with <see cref="float"/>.
    /// </param>
    public static void Check(Assembly assembly, params object[] examples)
    {
        var nullability = new NullabilityInfoContext();
        List<string> faults = [];
        int calls = 0;
        foreach (var method in assembly.GetExportedTypes().SelectMany(MethodsOf))
        {
            foreach (var parameter in method.GetParameters())
            {
                if (parameter.ParameterType.IsValueType || parameter.IsOut)
                    continue;
                if (nullability.Create(parameter).WriteState != NullabilityState.NotNull)
                    continue;
                calls++;
                if (Fault(method, parameter, examples) is { } fault)
                    faults.Add($"{method.DeclaringType.Name}.{method.Name}, with null for {parameter.Name}: {fault}");
            }
        }

        Assert.True(calls > 0, "Nothing was called.");
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static IEnumerable<MethodBase> MethodsOf(Type type)
    {
        if (type.IsInterface || type.IsSubclassOf(typeof(Delegate)))
            return [];
        if (type.IsGenericTypeDefinition)
            type = type.MakeGenericType(Floats(type.GetGenericArguments()));
        var methods = type.GetMethods(Public)
            .Select(method =>
                method.IsGenericMethodDefinition
                    ? method.MakeGenericMethod(Floats(method.GetGenericArguments()))
                    : method
            );
        return [.. type.GetConstructors(), .. methods];

        static Type[] Floats(Type[] parameters) => Array.ConvertAll(parameters, _ => typeof(float));
    }

    /// <summary>What is wrong with a method's answer to null for one parameter, if anything.</summary>
    private static string Fault(MethodBase method, ParameterInfo refused, object[] examples)
    {
        // Reflection cannot pass a span, so the call is compiled.
        var arguments = method
            .GetParameters()
            .Select(parameter =>
                parameter.Position == refused.Position
                    ? Expression.Default(parameter.ParameterType)
                    : Argument(parameter, examples)
            )
            .ToList();
        Expression call = method switch
        {
            ConstructorInfo constructor => Expression.New(constructor, arguments),
            MethodInfo { IsStatic: true } function => Expression.Call(function, arguments),
            _ => Expression.Call(Example(method.DeclaringType, examples), (MethodInfo)method, arguments),
        };
        return Record.Exception(Expression.Lambda<Action>(call).Compile()) switch
        {
            ArgumentNullException refusal when refusal.ParamName == refused.Name => null,
            null => "nothing is thrown",
            var other => $"{other.GetType().Name}: {other.Message}",
        };
    }

    private static Expression Argument(ParameterInfo parameter, object[] examples)
    {
        var type = parameter.ParameterType;
        if (parameter is { HasDefaultValue: true, DefaultValue: { } value })
            return Expression.Convert(Expression.Constant(value), type);
        return type.IsValueType || parameter.HasDefaultValue ? Expression.Default(type) : Example(type, examples);
    }

    private static ConstantExpression Example(Type type, object[] examples)
    {
        object example = examples.FirstOrDefault(type.IsInstanceOfType);
        Assert.True(example is not null, $"The test needs an example of {type}.");
        return Expression.Constant(example, type);
    }
}
