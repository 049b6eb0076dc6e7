@echo off
rem Installs nenkin-ledger from the wheels beside this file, with no internet. Untested on Windows.
setlocal
cd /d "%~dp0"
py -@PYTHON@ -c "import platform, sys; sys.exit(platform.machine() != 'AMD64' or sys.maxsize < 2**32)"
if errorlevel 1 (
  echo These wheels need 64-bit Python @PYTHON@. Install it, and run this again.
  goto failed
)
py -@PYTHON@ -m venv --clear app
if errorlevel 1 goto failed
app\Scripts\python -m pip install --no-index --find-links wheels --require-hashes --disable-pip-version-check --requirement requirements.txt
if errorlevel 1 goto failed
app\Scripts\python -m nenkin --version
if errorlevel 1 goto failed
echo Installed. Start the app with start.bat.
pause
exit /b 0

:failed
echo Not installed. The ledger, nenkin.db, was not touched.
pause
exit /b 1
