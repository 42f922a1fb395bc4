using ForecastService.Api.Hosting;
using ForecastService.Client;

namespace ForecastService.Cli.Tests.Dashboard;

public class SignInTests : CommandTest
{
    [Fact]
    public async Task It_asks_for_a_key_and_shows_what_each_role_may_do_and_what_it_lacks()
    {
        ForecastHost host = await ServeAsync(null, ("Auth:AdminKey", AdminKey));
        await Weekends.PlayAsync(host, days: 5);
        using var admin = new ForecastClient(new Uri(host.Urls[0]), new ClientOptions { Key = AdminKey });
        await using Tab tab = await Tab.OpenAsync(host.Urls[0], "/#/streams/site");

        await tab.SignInAsync("wrong");
        await tab.SeesAsync("unknown or has been revoked");
        tab.Excuse(401);
        await tab.SignInAsync((await admin.CreateKeyAsync("viewer", ["read"], Token)).Key);
        await tab.DrawsAsync("Cumulative error");
        Assert.Equal(["Overview", "Audit log", "API"], await tab.Page.Locator("nav a").AllInnerTextsAsync());
        Assert.Equal(["Sign out", "Find"], await tab.Page.Locator("button").AllInnerTextsAsync());

        await tab.ClickAsync("Sign out");
        await tab.SignInAsync((await admin.CreateKeyAsync("sender", ["forecast"], Token)).Key);
        await tab.SeesAsync("Your key may not look at streams");
        await tab.ClickAsync("Go to the overview");
        await tab.SeesAsync("You can try files and use models");
        await tab.SeesAsync("it also needs the role 'read'");
    }

    [Fact]
    public async Task A_key_that_expires_brings_the_sign_in_back_and_is_called_expired()
    {
        string url = (await ServeAsync(null, ("Auth:AdminKey", AdminKey))).Urls[0];
        using var admin = new ForecastClient(new Uri(url), new ClientOptions { Key = AdminKey });
        await using Tab tab = await Tab.OpenAsync(url, "/#/try");
        await tab.SignInAsync(AdminKey);
        await tab.SeesAsync("Start from a file");
        string brief = (await admin.CreateKeyAsync("guest", ["admin"], scope: null, DateTime.UtcNow.AddSeconds(3), Token)).Key;
        await tab.Page.EvaluateAsync("key => sessionStorage.setItem('key', key)", brief);
        await Task.Delay(TimeSpan.FromSeconds(3), Token);

        await tab.ClickAsync("Audit log");
        await tab.SeesAsync("The key has expired.", "This service needs a key");
        await tab.IsPlainAsync();
        tab.Excuse(401);
        await tab.SignInAsync(AdminKey);
        await tab.SeesAsync("Created the key 'guest'", "Records");
    }
}
