using ForecastService.Api.Hosting;
using ForecastService.Api.InferenceProtocol;
using ForecastService.Api.Keys;

namespace ForecastService.Api.Rpc;

internal static class RpcSetup
{
    public static IServiceCollection AddRpc(this IServiceCollection services, ServiceSettings settings)
    {
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = settings.BodyBytes;
            grpc.Interceptors.Add<RefusalInterceptor>();
        });
        return services.AddGrpcReflection().AddSingleton<RefusalInterceptor>().AddSingleton<ForecastingService>().AddSingleton<InferenceService>();
    }

    public static void MapRpc(this IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<ForecastingService>();
        routes.MapGrpcService<InferenceService>();
        routes.MapGrpcReflectionService().Allow(Access.AnyRole);
    }
}
