using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Filum.Testing;

/// <summary>Holds a project's folders to an order, in which each uses only those before it.</summary>
/// <remarks>
/// Uses are read from the compiled code, so a constant or an enum's member that the compiler has folded into a number
/// leaves no trace, and neither does a link in a comment.
/// </remarks>
internal static class Layers
{
    private const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    /// <summary>A type that is not nested, which the formatter starts in the first column.</summary>
    private static readonly Regex Declaration = new(
        @"^(?:[a-z]+ )*?(?:(?:record )?(?:class|struct)|record|interface|enum|delegate .+?(?= \w+(?:<[^>]+>)?\()) "
            + @"(?<name>\w+)(?:<(?<parameters>[^>]+)>)?",
        RegexOptions.Multiline
    );

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null))
        .ToDictionary(code => code.Value, code => code.OperandType);

    /// <summary>Fails if a type uses one of a higher folder, or lies in a folder that is not listed.</summary>
    /// <param name="assembly">The compiled project.</param>
    /// <param name="sourceFolder">The project's folder: a full path, or one from the root of the checkout.</param>
    /// <param name="order">
    /// Its top-level folders, from the lowest to the highest. <c>"."</c> stands for the files that are in none.
    /// </param>
    public static void Check(Assembly assembly, string sourceFolder, params string[] order)
    {
        var folders = FoldersOfTypes(Path.Combine(Folders.Repository, sourceFolder));
        var faults = new SortedSet<string>(StringComparer.Ordinal);
        foreach (string folder in order.Except(folders.Values))
            faults.Add($"{folder} is listed, but declares no type.");
        foreach (var type in assembly.GetTypes())
        {
            var user = Outermost(type);
            if (!folders.TryGetValue(user.FullName, out string folder))
            {
                if (!IsGenerated(user))
                    faults.Add($"No file in {sourceFolder} declares {user.FullName}.");
                continue;
            }

            int layer = Array.IndexOf(order, folder);
            if (layer < 0)
            {
                faults.Add($"{user.FullName} lies in {folder}, which is not listed.");
                continue;
            }

            foreach (var used in UsedBy(type).SelectMany(Parts).Where(part => part.Assembly == assembly))
            {
                string name = Outermost(used).FullName;
                if (folders.TryGetValue(name, out string other) && Array.IndexOf(order, other) > layer)
                    faults.Add($"{user.FullName} in {folder} uses {name} in {other}, which is higher.");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    /// <summary>The top-level folder of each type that the sources declare, by its full name.</summary>
    private static Dictionary<string, string> FoldersOfTypes(string root)
    {
        var folders = new Dictionary<string, string>();
        foreach (string file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            string[] path = Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar);
            string folder = path.Length > 1 ? path[0] : ".";
            string text = File.ReadAllText(file);
            string space = Regex.Match(text, @"^namespace ([\w.]+);", RegexOptions.Multiline).Groups[1].Value;
            foreach (Match match in Declaration.Matches(text))
            {
                string name = $"{space}.{match.Groups["name"]}".TrimStart('.');
                if (match.Groups["parameters"] is { Success: true } parameters)
                    name += $"`{parameters.Value.Split(',').Length}";
                Assert.True(folders.GetValueOrDefault(name, folder) == folder, $"{name} has parts in two folders.");
                folders[name] = folder;
            }
        }

        return folders;
    }

    private static bool IsGenerated(Type type) =>
        type.Name.StartsWith('<') || type.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);

    private static Type Outermost(Type type) => type.DeclaringType is { } outer ? Outermost(outer) : type;

    /// <summary>The plain types that an array, a pointer or a generic type is made of.</summary>
    private static IEnumerable<Type> Parts(Type type) =>
        type switch
        {
            null or { IsGenericParameter: true } => [],
            { HasElementType: true } => Parts(type.GetElementType()),
            { IsFunctionPointer: true } => type.GetFunctionPointerParameterTypes()
                .Append(type.GetFunctionPointerReturnType())
                .SelectMany(Parts),
            { IsConstructedGenericType: true } => type
                .GenericTypeArguments.SelectMany(Parts)
                .Append(type.GetGenericTypeDefinition()),
            _ => [type],
        };

    private static List<Type> UsedBy(Type type)
    {
        List<Type> used = [type.BaseType, .. type.GetInterfaces(), .. Constraints(type.GetGenericArguments())];
        foreach (var member in type.GetMembers(Declared).Append(type))
        {
            used.AddRange(Signature(member));
            foreach (var attribute in member.CustomAttributes)
            {
                used.Add(attribute.AttributeType);
                used.AddRange(attribute.ConstructorArguments.Select(argument => argument.Value).OfType<Type>());
            }

            if (member is MethodInfo { IsGenericMethod: true } generic)
                used.AddRange(Constraints(generic.GetGenericArguments()));
            if (member is MethodBase method && method.GetMethodBody() is { } body)
            {
                used.AddRange(body.LocalVariables.Select(local => local.LocalType));
                var catches = body.ExceptionHandlingClauses.Where(clause =>
                    clause.Flags == ExceptionHandlingClauseOptions.Clause
                );
                used.AddRange(catches.Select(clause => clause.CatchType));
                used.AddRange(Mentioned(method, body.GetILAsByteArray()).SelectMany(Signature));
            }
        }

        return used;
    }

    private static IEnumerable<Type> Constraints(Type[] parameters) =>
        parameters.SelectMany(parameter => parameter.GetGenericParameterConstraints());

    private static IEnumerable<Type> Signature(MemberInfo member) =>
        member switch
        {
            Type type => [type],
            FieldInfo field => [field.DeclaringType, field.FieldType],
            MethodInfo method =>
            [
                method.DeclaringType,
                method.ReturnType,
                .. method.GetGenericArguments(),
                .. Parameters(method),
            ],
            ConstructorInfo constructor => [constructor.DeclaringType, .. Parameters(constructor)],
            _ => [],
        };

    private static IEnumerable<Type> Parameters(MethodBase method) =>
        method.GetParameters().Select(parameter => parameter.ParameterType);

    /// <summary>The types, fields and methods that a method's instructions name.</summary>
    private static IEnumerable<MemberInfo> Mentioned(MethodBase method, byte[] code)
    {
        const byte TwoBytePrefix = 0xFE;
        Type[] ofType = method.DeclaringType.GetGenericArguments();
        Type[] ofMethod = method.IsGenericMethod ? method.GetGenericArguments() : null;
        for (int at = 0; at < code.Length; )
        {
            short instruction = code[at++];
            if (instruction == TwoBytePrefix)
                instruction = (short)((instruction << 8) | code[at++]);
            var operand = Operands[instruction];
            if (
                operand
                is OperandType.InlineField
                    or OperandType.InlineMethod
                    or OperandType.InlineTok
                    or OperandType.InlineType
            )
            {
                yield return method.Module.ResolveMember(BitConverter.ToInt32(code, at), ofType, ofMethod);
            }
            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
                _ => 4,
            };
        }
    }
}
