@echo off
rem The ledger is nenkin.db in this folder. Untested on Windows.
cd /d "%~dp0"
app\Scripts\python -m nenkin serve --lang ja --open
pause
