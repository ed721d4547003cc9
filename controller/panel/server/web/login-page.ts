// The page that asks for the password. It tells a stranger nothing of the machine.

export const LOGIN_CSS = `:root { color-scheme: light dark; font: 16px system-ui, sans-serif; }
body { display: grid; place-items: center; min-height: 90vh; margin: 0; }
form, label { display: grid; gap: 0.6rem; width: min(20rem, 90vw); }
h1 { font-size: 1.3rem; }
input, button { font: inherit; padding: 0.7rem; }
p { min-height: 3em; color: #d9483b; }
`;

/** `notice` is our own text, never a client's. */
export function loginPage(notice = ""): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>spc200: log in</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="login.css">
<form method="post" action="login">
<h1>spc200 panel</h1>
<label>Password <input type="password" name="password" autocomplete="current-password" required autofocus></label>
<button>Log in</button>
<p role="alert">${notice}</p>
</form>
</html>
`;
}
