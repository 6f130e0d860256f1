Attribute VB_Name = "XlrWizard"
' The Function Wizard's text, which Excel forgets when it closes.
Option Explicit
Option Private Module

Private described As Boolean

Public Sub Auto_Open()
    ' Later, when Excel has finished starting and usually has a workbook in view.
    On Error Resume Next
    Application.OnTime Now, InThisAddin("XlreserveDescribe")
End Sub

Public Sub XlreserveDescribe()
    Dim wasAddin As Boolean

    TryDescribing
    If Not described Then
        ' Excel "cannot edit a macro on a hidden workbook".
        On Error Resume Next
        wasAddin = ThisWorkbook.IsAddin
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        TryDescribing
        ThisWorkbook.IsAddin = wasAddin
        Application.ScreenUpdating = True
        On Error GoTo 0
    End If
    ThisWorkbook.Saved = True
End Sub

Public Function WizardHasText() As Boolean
    WizardHasText = described
End Function

Public Sub DescribeFunction(ByVal functionName As String, ByVal summary As String, _
        ByVal categoryName As String, ByVal argumentTexts As Variant)
    On Error GoTo Failed
    If UBound(argumentTexts) < 0 Then
        Application.MacroOptions Macro:=InThisAddin(functionName), Description:=summary, _
            Category:=categoryName
    Else
        Application.MacroOptions Macro:=InThisAddin(functionName), Description:=summary, _
            Category:=categoryName, ArgumentDescriptions:=argumentTexts
    End If
    Exit Sub
Failed:
    described = False
End Sub

Private Sub TryDescribing()
    described = True
    DescribeFunctions
End Sub

Private Function InThisAddin(ByVal macroName As String) As String
    InThisAddin = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & macroName
End Function
