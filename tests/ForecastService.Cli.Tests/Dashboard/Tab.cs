using Microsoft.Playwright;

namespace ForecastService.Cli.Tests.Dashboard;

/// <summary>A page in real Chromium. The test fails if it logs an error, opens a dialog, or asks anything of another place than its own.</summary>
internal sealed class Tab(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    private const int Patience = 90_000;

    private readonly List<string> troubles = [];

    public IPage Page => page;

    /// <param name="home">What the address of every request must start with.</param>
    public static async Task<Tab> OpenAsync(string home, string path = "", int width = 1200)
    {
        string chromium = Programs.Find("chromium", "chromium-browser", "google-chrome");
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var tab = new Tab(playwright, browser, await browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = 800 } }));
        tab.Page.Console += (_, message) => tab.Note(message.Type == "error", message.Text);
        tab.Page.PageError += (_, error) => tab.Note(true, error);
        tab.Page.Dialog += (_, dialog) => tab.Note(true, $"A dialog: {dialog.Message}");
        tab.Page.Request += (_, request) => tab.Note(!request.Url.StartsWith(home, StringComparison.Ordinal), $"A request for {request.Url}");
        tab.Page.SetDefaultTimeout(Patience);
        Assertions.SetDefaultExpectTimeout(Patience);
        await tab.Page.GotoAsync(home + path);
        return tab;
    }

    public ILocator Card(string title) => page.GetByRole(AriaRole.Region, new() { Name = title, Exact = true });

    public Task ClickAsync(string name, string kinds = "a, button") => page.Locator(kinds).GetByText(name, new() { Exact = true }).First.ClickAsync();

    public ILocator Field(string label) => page.Locator("label").Filter(new() { Has = page.GetByText(label, new() { Exact = true }) }).Locator("input, select").First;

    /// <summary>Presses Tab until the focus is on the link or button with this text, or in the field with this label.</summary>
    public async Task TabToAsync(string text)
    {
        const string Focused = "(e => (e.labels?.[0]?.firstChild ?? e).textContent)(document.activeElement)";
        for (int presses = 0; await page.EvaluateAsync<string>(Focused) != text; presses++)
        {
            Assert.True(presses < 100, $"The keyboard does not reach '{text}'.");
            await page.Keyboard.PressAsync("Tab");
        }
    }

    public async Task ConfirmAsync(string action)
    {
        await ClickAsync(action);
        await ClickAsync($"Yes, {action.ToLowerInvariant()}");
        await Assertions.Expect(page.GetByRole(AriaRole.Dialog)).ToHaveCountAsync(0);
    }

    public async Task SignInAsync(string key)
    {
        await Field("Key").FillAsync(key);
        await ClickAsync("Sign in");
    }

    /// <summary>The page says nothing that only a programmer could follow, and no row of its own tables is cut off.</summary>
    public async Task IsPlainAsync()
    {
        Assert.DoesNotMatch(@"--[a-z]|/v1/|\bheader\b|\bcells\b|Limits:|'forecast [a-z]+'", await page.Locator("main").InnerTextAsync());
        Assert.True(await page.EvaluateAsync<bool>("[...document.querySelectorAll('.rows td')].every(td => td.getBoundingClientRect().right <= innerWidth)"));
        await DrawsAsync();
    }

    /// <summary>Waits until the text shows, in one card or anywhere.</summary>
    public Task SeesAsync(string text, string card = null) =>
        Assertions.Expect(card is null ? page.Locator("body") : Card(card)).ToContainTextAsync(text, new() { UseInnerText = true });

    public async Task DrawsAsync(params string[] cards)
    {
        foreach (string card in cards)
            await Assertions.Expect(Card(card).Locator("canvas").First).ToBeVisibleAsync();
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"), "The page is wider than the window.");
    }

    public async Task DropAsync(params (string Name, string Text)[] files)
    {
        IJSHandle carried = await page.EvaluateHandleAsync(
            "files => { const carried = new DataTransfer(); files.forEach(([name, text]) => carried.items.add(new File([text], name))); return carried; }",
            files.Select(file => new[] { file.Name, file.Text }).ToArray());
        await page.Locator(".drop").DispatchEventAsync("drop", new { dataTransfer = carried });
    }

    public async Task<string> DownloadAsync(string button) => File.ReadAllText(await (await page.RunAndWaitForDownloadAsync(() => ClickAsync(button))).PathAsync());

    /// <summary>Takes back the line that the browser logs for a refusal which the test caused.</summary>
    public void Excuse(int status) => Assert.Equal(1, troubles.RemoveAll(trouble => trouble.Contains($"status of {status}")));

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
        Assert.True(troubles.Count == 0, string.Join('\n', troubles));
    }

    private void Note(bool isTrouble, string text)
    {
        if (isTrouble)
            troubles.Add(text);
    }
}
