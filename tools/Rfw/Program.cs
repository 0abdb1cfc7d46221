return Rfw.Commands.Cli.Run(args, Console.Out, Console.Error);
